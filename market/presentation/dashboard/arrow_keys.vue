<template>
  <span hidden></span>
</template>

<script>
module.exports = {
  mounted() {
    document.addEventListener("keydown", this.pressed);
  },
  destroyed() {
    document.removeEventListener("keydown", this.pressed);
  },
  methods: {
    pressed(event) {
      const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      // In the settings, the arrows move a cursor or a slider.
      if (by && !event.target.closest(".settings")) this.move(by);
    },
  },
};
</script>

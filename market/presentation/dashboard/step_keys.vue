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
      // A presenter's clicker sends PageUp and PageDown.
      const by = { ArrowLeft: -1, PageUp: -1, ArrowRight: 1, PageDown: 1 }[event.key];
      if (!by || event.altKey || event.ctrlKey || event.metaKey) return;
      // In the settings, these keys may move a cursor or a slider.
      const keepsIt = event.key.startsWith("Arrow") ? ".settings" : "textarea, [role=slider]";
      if (event.target.closest(keepsIt)) return;
      event.preventDefault(); // or the page would scroll as well
      this.move(by);
    },
  },
};
</script>

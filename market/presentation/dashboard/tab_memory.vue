<template>
  <span hidden></span>
</template>

<script>
// A browser keeps sessionStorage through a reload, and apart for each tab.
module.exports = {
  mounted() {
    const kept = sessionStorage.getItem(this.slot_name);
    if (kept) this.recall(kept);
  },
  watch: {
    text(text) {
      sessionStorage.setItem(this.slot_name, text);
    },
  },
};
</script>

<script setup>
import "plancompare/element";
import { ref } from "vue";
import prices from "../prices.json";

const picked = ref();
</script>

<template>
  <plan-compare :catalog="prices" period="month" @plan-select.prevent="picked = $event.detail.planId" />
  <output>{{ picked && `Picked ${picked}` }}</output>
</template>

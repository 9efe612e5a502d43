import instantiate from "#normalizer-wasm";

export default async function init(): Promise<void> {
  const reply = await fetch(new URL(NORMALIZER_WASM, import.meta.url));
  await instantiate({ module_or_path: await reply.arrayBuffer() });
}

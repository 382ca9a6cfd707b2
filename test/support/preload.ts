const pending = []

/** Gives what takes the place of one `import()`: see preload-plugin.ts. */
export function preload(load) {
  let loaded
  pending.push(async () => {
    loaded = await load()
  })
  return async () => loaded ?? load()
}

/** Loads all that the source so far could import, and all that this could. */
export async function loadLazyCode() {
  while (pending.length > 0) await pending.shift()()
}

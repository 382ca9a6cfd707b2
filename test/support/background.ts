/** What workers have handed to `waitUntil`. */
export const background = []

export async function settle() {
  while (background.length > 0) await background.shift()
}

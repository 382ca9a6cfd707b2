const ARROWS: Record<string, string> = {
  ArrowUp: '↑',
  ArrowDown: '↓',
  ArrowLeft: '←',
  ArrowRight: '→',
  Backspace: 'Delete',
}

/** A key press as commands name it. Command counts as Ctrl. */
export function keysOf({ key, code, ctrlKey, metaKey, altKey, shiftKey }: KeyboardEvent): string {
  // On a Mac, Alt with a letter gives another character.
  const letter = altKey && !/^[a-z]$/i.test(key) ? /^Key(\w)$/.exec(code)?.[1] : undefined
  const name = letter ?? ARROWS[key] ?? (key.length === 1 ? key.toUpperCase() : key)
  return [(ctrlKey || metaKey) && 'Ctrl', altKey && 'Alt', shiftKey && 'Shift', name]
    .filter(Boolean)
    .join('+')
}

export function addCopyButton(code: Element): void {
  const button = document.createElement('button')
  Object.assign(button, { type: 'button', textContent: 'Copy', ariaLive: 'polite' })
  button.addEventListener('click', async () => {
    const text = code.querySelector('pre')?.textContent ?? ''
    // A closing line break would run a command as soon as it is pasted.
    button.textContent = await navigator.clipboard.writeText(text.trimEnd()).then(
      () => 'Copied',
      () => 'Not copied',
    )
    setTimeout(() => button.replaceChildren('Copy'), 2000)
  })
  code.querySelector('.code-bar')?.append(button)
}

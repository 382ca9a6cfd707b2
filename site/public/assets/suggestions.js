// Makes the search field a combobox that suggests pages. Without this script it is a plain form.
const PAUSE_MS = 150

const input = document.querySelector('[data-suggestions]')
const list = Object.assign(document.createElement('div'), {
  id: 'suggestions',
  className: 'suggestions',
  role: 'listbox',
  ariaLabel: input.ariaLabel,
})
Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list', autocomplete: 'off' })
input.setAttribute('aria-controls', list.id)
input.after(list)

let selected = -1
let pending

function select(index) {
  selected = index
  for (const option of list.children) option.ariaSelected = option === list.children[index]
  input.setAttribute('aria-activedescendant', list.children[index]?.id ?? '')
}

function show(pages) {
  pending?.abort()
  list.replaceChildren(
    ...pages.map(({ url, title }, index) =>
      Object.assign(document.createElement('a'), {
        id: `suggestion-${index}`,
        className: 'suggestion',
        role: 'option',
        tabIndex: -1,
        href: url,
        textContent: title,
      }),
    ),
  )
  list.hidden = pages.length === 0
  input.ariaExpanded = !list.hidden
  select(-1)
}

input.addEventListener('input', async () => {
  // In one spelling, so that more visitors share an answer in the CDN.
  const q = input.value.trim().toLowerCase()
  if (q.length < 2) return show([])
  pending?.abort()
  pending = new AbortController()
  const { signal } = pending
  await new Promise((resume) => setTimeout(resume, PAUSE_MS))
  const pages = await fetch(`${input.dataset.suggestions}?${new URLSearchParams({ q })}`, {
    signal,
  })
    .then((response) => (response.ok ? response.json() : []))
    .catch(() => [])
  if (!signal.aborted) show(pages)
})

input.addEventListener('keydown', (event) => {
  if (list.hidden || event.isComposing) return
  const stops = list.children.length + 1
  if (event.key === 'ArrowDown') select(((selected + 2) % stops) - 1)
  else if (event.key === 'ArrowUp') select(((selected + stops) % stops) - 1)
  else if (event.key === 'Escape') show([])
  else if (event.key === 'Enter' && selected >= 0) list.children[selected].click()
  else return
  event.preventDefault()
})

// The field keeps the focus, or the list would close before the click.
list.addEventListener('pointerdown', (event) => event.preventDefault())
input.addEventListener('blur', () => show([]))
show([])

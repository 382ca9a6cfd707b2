interface Suggestion {
  url: string
  title: string
  place?: string
}

function option({ url, title, place = decodeURI(url) }: Suggestion, index: number): HTMLElement {
  const link = document.createElement('a')
  Object.assign(link, { href: url, id: `suggestion-${index}`, role: 'option', tabIndex: -1 })
  link.append(
    Object.assign(document.createElement('span'), { textContent: title }),
    Object.assign(document.createElement('small'), { textContent: place }),
  )
  return link
}

/** A combobox: the focus stays in the text box, and the arrow keys choose a suggestion. */
export function setUpSearch(dialog: HTMLDialogElement): void {
  const form = dialog.querySelector('form')
  const input = dialog.querySelector('input')
  const status = dialog.querySelector('[role=status]')
  if (!form || !input || !status) return
  const list = document.createElement('div')
  Object.assign(list, {
    id: 'suggestions',
    role: 'listbox',
    ariaLabel: 'Suggestions',
    hidden: true,
    tabIndex: -1,
  })
  form.after(list)
  Object.assign(input, { role: 'combobox', ariaAutoComplete: 'list', ariaExpanded: 'false' })
  input.setAttribute('aria-controls', list.id)
  let options: HTMLElement[] = []
  let chosen = -1
  let timer = 0

  const choose = (index: number): void => {
    chosen = index
    for (const each of options) each.ariaSelected = String(each === options[index])
    input.setAttribute('aria-activedescendant', options[index]?.id ?? '')
    options[index]?.scrollIntoView({ block: 'nearest' })
  }

  const show = (pages: Suggestion[], message: string): void => {
    options = pages.map(option)
    list.replaceChildren(...options)
    list.hidden = pages.length === 0
    input.ariaExpanded = String(!list.hidden)
    status.textContent = message
    choose(list.hidden ? -1 : 0)
  }

  const suggest = async (): Promise<void> => {
    const q = input.value.trim()
    if (q.length < 2) return show([], 'Type two letters or more')
    const query = new URLSearchParams({ q })
    const pages: Suggestion[] | null = await fetch(`${dialog.dataset.suggestions}?${query}`)
      .then((response) => (response.ok ? response.json() : null))
      .catch(() => null)
    // A slow answer must not replace a newer one.
    if (q !== input.value.trim()) return
    const all = { url: `${form.action}?${query}`, title: `All results for “${q}”`, place: '' }
    show(
      [...(pages ?? []), all],
      pages ? `Suggestions: ${pages.length || 'none'}` : 'Suggestions are not available',
    )
  }

  const open = (event: Event): void => {
    event.preventDefault()
    if (!dialog.open) dialog.showModal()
    input.select()
    suggest()
  }

  input.addEventListener('input', () => {
    // Until the new suggestions come, Enter searches for what is typed.
    choose(-1)
    clearTimeout(timer)
    timer = setTimeout(suggest, 120)
  })
  input.addEventListener('keydown', (event) => {
    if (event.isComposing || options.length === 0) return
    if (event.key === 'ArrowDown') choose((chosen + 1) % options.length)
    else if (event.key === 'ArrowUp') choose((chosen > 0 ? chosen : options.length) - 1)
    else if (event.key === 'Enter' && chosen >= 0) options[chosen]?.click()
    else return
    event.preventDefault()
  })
  dialog.addEventListener('click', ({ target }) => {
    // A click on the backdrop has the dialog for its target.
    if (target === dialog || (target as Element).closest('.close, a')) dialog.close()
  })
  document.querySelector('.search-opener')?.addEventListener('submit', open)
  addEventListener('keydown', (event) => {
    const target = event.target as HTMLElement
    const isTyping = target.isContentEditable || target.matches('input, textarea, select')
    if (event.ctrlKey || event.metaKey ? event.key === 'k' : event.key === '/' && !isTyping)
      open(event)
  })
}

import { followContents } from './scripts/contents.ts'
import { addCopyButton } from './scripts/copy.ts'
import { setUpSearch } from './scripts/search.ts'

const dialog = document.querySelector<HTMLDialogElement>('.search-dialog')
if (dialog) setUpSearch(dialog)

// Browsers have no clipboard on a page that is not secure.
if (navigator.clipboard) for (const code of document.querySelectorAll('.code')) addCopyButton(code)

followContents([...document.querySelectorAll<HTMLAnchorElement>('.contents > div a')])

/** In a long sidebar, the current page may be out of sight. */
function showCurrentPage(drawer: HTMLElement): void {
  const link = drawer.querySelector('.tree [aria-current]')
  const top = link?.getBoundingClientRect().top ?? 0
  if (top > innerHeight - 80) drawer.scrollTop += top - innerHeight / 2
}

const drawer = document.getElementById('drawer')
if (drawer) {
  showCurrentPage(drawer)
  drawer.addEventListener('toggle', () => showCurrentPage(drawer))
}

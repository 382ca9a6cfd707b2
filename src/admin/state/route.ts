import { signal } from '@preact/signals'

const current = (): string[] => location.hash.split('/').slice(1)

/** The parts of the URL's fragment: `#/pages/12` is `['pages', '12']`. */
export const route = signal(current())

addEventListener('hashchange', () => {
  route.value = current()
})

export const hrefOf = ({ id }: { id: number }): string => `#/pages/${id}`

export const go = (href: string): void => location.assign(href)

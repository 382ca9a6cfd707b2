/** Marks the link of the section that is being read. */
export function followContents(links: HTMLAnchorElement[]): void {
  const list = links[0]?.closest('div')
  if (!list) return
  const headings = links.map((link) =>
    document.getElementById(link.getAttribute('href')?.slice(1) ?? ''),
  )

  const mark = (): void => {
    // The last sections may never reach the top, so the line moves down towards the page's end.
    const left = document.documentElement.scrollHeight - innerHeight - scrollY
    const line = Math.max(160, Math.min(innerHeight - left * 2, 160 + scrollY * 2))
    const tops = headings.map((heading) => heading?.getBoundingClientRect().top ?? Infinity)
    const passed = links.filter((_link, index) => Number(tops[index]) < line)
    // A heading that was jumped to wins while it is in view.
    const chosen = passed.find(
      ({ hash }, index) => hash === location.hash && Number(tops[index]) > 0,
    )
    const current = chosen ?? passed.at(-1) ?? links[0]
    if (!current || current.ariaCurrent) return
    for (const link of links) link.ariaCurrent = link === current ? 'location' : null
    list.scrollTop = current.offsetTop - list.clientHeight / 2
  }

  mark()
  for (const event of ['scroll', 'resize', 'hashchange'])
    addEventListener(event, mark, { passive: true })
}

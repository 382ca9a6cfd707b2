// What a site should show to whom, said as plainly as it can be. It knows pages by their ids alone.

export const [NOTHING, TEASER, ALL] = [0, 1, 2]

export class Model {
  /**
   * By id: `parent`, `path`, `isPublished`, `access`, `concealed`, `text`, `product`, `original`, and
   * the ids `see` and `list`. A trashed page has `trashedWith`, and may have a `draft`.
   */
  pages = new Map()
  /** By address: `roles`, and the product ids that were `bought`. */
  buyers = new Map()

  get live() {
    return [...this.pages.values()].filter(({ trashedWith }) => !trashedWith)
  }

  get(id) {
    return this.live.find((page) => page.id === id)
  }

  /** From the root down. */
  lineage(page) {
    return page.parent ? [...this.lineage(this.pages.get(page.parent)), page] : [page]
  }

  childrenOf({ id }) {
    return this.live.filter(({ parent }) => parent === id)
  }

  branch(root) {
    return [root, ...this.childrenOf(root).flatMap((child) => this.branch(child))]
  }

  versionsOf(page) {
    const originalOf = ({ id, original }) => original ?? id
    return [...this.pages.values()].filter((other) => originalOf(other) === originalOf(page))
  }

  grantsOf(email) {
    const { roles = [], bought = [] } = this.buyers.get(email) ?? {}
    const products = this.live.filter(({ product }) => bought.includes(product))
    const versions = products.flatMap((page) =>
      this.versionsOf(page).filter((each) => !each.trashedWith && each.product),
    )
    return [
      ...roles,
      ...versions.flatMap(({ id, original }) => [id, original ?? id]).map((id) => `members:${id}`),
    ]
  }

  /** How much of a page someone with these grants may see, once it is published. */
  level(page, grants) {
    const lineage = this.lineage(page)
    const barrier = lineage.findIndex(
      ({ access }) => access.length > 0 && !access.some((grant) => grants.includes(grant)),
    )
    if (barrier < 0) return ALL
    return lineage.slice(barrier).some(({ concealed }) => concealed) ? NOTHING : TEASER
  }

  /** Whether a page shows in the lists of another. */
  isListed(page, host) {
    const admitted = this.lineage(host)
    return (
      page?.isPublished &&
      this.lineage(page).every((each) => !each.concealed || admitted.includes(each))
    )
  }

  /** What a request for a page's path is answered with. `list` is undefined where it cannot be said. */
  answer(page, grants, { shelf, notFound }) {
    const level = page.isPublished && page.id !== notFound ? this.level(page, grants) : NOTHING
    if (level === NOTHING) return { status: 404, id: notFound }
    if (level === TEASER) return { status: 403, id: page.id }
    const listed = (pages) =>
      pages.filter((each) => this.isListed(each, page) && each.id !== notFound)
    const below = (id) =>
      listed(this.get(id) ? this.childrenOf({ id }) : [])
        .map((each) => each.id)
        .sort((a, b) => a - b)
    const isGerman = ({ path }) => path.startsWith('/de/')
    return {
      status: 200,
      id: page.id,
      text: page.text,
      see: this.isListed(this.get(page.see), page) ? page.see : null,
      ...(page.list !== undefined && { list: below(page.list) }),
      shelf: below(shelf),
      found: listed(this.live)
        .filter((each) => isGerman(each) === isGerman(page))
        .map(({ path }) => path)
        .sort(),
      total: this.live.filter((each) => this.isListed(each, page)).length,
    }
  }
}

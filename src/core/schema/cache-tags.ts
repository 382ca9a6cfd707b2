/** Cache tags. A render records those of what it reads, and a write logs those of what it changes. */

/** Tags are printable ASCII without commas, and the CDN ignores their case. */
export const toTag = (text: string): string =>
  // Cutting a long one short can only make a purge take more than it needs.
  text
    .toWellFormed()
    .replace(/[^!-+\--~]+/g, encodeURIComponent)
    .toLowerCase()
    .slice(0, 256)

export const tags = {
  /** Any write to the page at this key, its creation and deletion included. */
  at: (key: string): string => toTag(`fx:at:${key}`),
  /** A change to what other pages can show of this one: all but its blocks and `modified`. */
  page: (id: number): string => `fx:page:${id}`,
  /** Any write to the page at this key or below it. */
  under: (key: string): string => toTag(`fx:under:${key}`),
  /** Any write to a page that has this template, or had it. */
  template: (name: string): string => toTag(`fx:template:${name}`),
  /** A page going, coming back under its old id, or being published or unpublished, changes the references of others. */
  targets: 'fx:targets',
  /** The same kind of change as for `page`, to any translation of this one. */
  translations: (id: number): string => `fx:translations:${id}`,
  image: (id: string): string => `fx:image:${id}`,
  /** Any change to the redirects that editors manage. */
  redirects: 'fx:redirects',
  /** Every change. */
  any: 'fx:any',
}

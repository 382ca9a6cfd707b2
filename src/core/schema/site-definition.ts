import type { Stemmer } from '../search/stems.ts'
import type { Stored } from '../utils/json.ts'
import type { Fields } from './field.ts'
import type { Template } from './template.ts'

/** The options of `createWorker` that describe the site's content. */
export interface SiteDefinition {
  /**
   * All templates of the site. Each needs a name of its own. Regions are found through the
   * templates that show them, so you do not list them.
   *
   * @example
   * createWorker({ templates: [post, author, product] })
   */
  templates: readonly Template[]
  /**
   * The path of the page that is shown for every 404. The default is `/404/`. If there is no such
   * page, visitors get a plain one.
   *
   * @example
   * createWorker({ templates, notFound: '/not-found/' })
   */
  notFound?: string
  /**
   * The path of the page that is shown, with the status 403, to a visitor without access. The
   * default is `/403/`. If there is no such page, visitors get a plain one. A template's `paywall`
   * takes precedence.
   *
   * @example
   * createWorker({ templates, forbidden: '/members-only/' })
   */
  forbidden?: string
  /**
   * Site-wide fields, which you declare once and reuse by name in `field.site` or in the `map` of a
   * blocks field.
   *
   * @example
   * createWorker({ templates, fields: { headline: field.text({ maxLength: 60 }) } })
   */
  fields?: Fields
  /**
   * The values for the `settings` of block types, by block name.
   *
   * @example
   * createWorker({ templates, settings: { embed: { button: 'Watch' } } })
   */
  settings?: Readonly<Record<string, Stored>>
  /**
   * The site's IANA time zone. It decides when a day begins and ends, as for `today` in a selector,
   * and how `ctx.formatDate` prints a time. The default is UTC.
   *
   * @example
   * createWorker({ templates, timeZone: 'America/New_York' })
   */
  timeZone?: string
  /**
   * The site's languages: each language's code, with the path of its home page. The first is the
   * default language.
   *
   * @example
   * createWorker({ templates, languages: { en: '/', de: '/de/' } })
   */
  languages?: Readonly<Record<string, string>>
  /**
   * Stemmers for search, by language code. A stemmer is a function that reduces a word to its stem.
   * English and German are built in. Stemmers apply only if the site declares `languages`.
   *
   * @example
   * const fr = (word: string) => word.replace(/[sx]$/, '')
   * createWorker({ templates, languages: { fr: '/' }, stemmers: { fr } })
   */
  stemmers?: Readonly<Record<string, Stemmer>>
  /**
   * Changes the name that a new page gets from its title. It receives the default name and the code
   * of the page's language, and returns the name to use.
   *
   * @example
   * createWorker({ templates, pageNames: (name) => name.replace(/^the-/, '') })
   */
  pageNames?(name: string, language: string): string
  /**
   * The site's roles besides `admin` and `editor`, for restricting pages and blocks.
   *
   * @example
   * createWorker({ templates, roles: ['member', 'partner'] })
   */
  roles?: readonly string[]
  /**
   * The CSS classes that editors can toggle on images in rich text, each with its label.
   *
   * @example
   * createWorker({ templates, imageClasses: { 'float-left': 'Left', wide: 'Full width' } })
   */
  imageClasses?: Readonly<Record<string, string>>
}

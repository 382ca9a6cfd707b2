/** The frame of a generated file of templates: its imports, its layout and its export. */

import { existsSync, readdirSync, readFileSync } from 'node:fs'
import { basename, dirname, join } from 'node:path'

export interface Generated {
  code: string
  /** What is not carried over. */
  notes: string[]
  /** For people: what was found. */
  overview?: string[]
  /** What the file of choices gets. */
  choices?: object
}

const CORE_EXPORTS =
  'type Context, defineRegion, defineTemplate, feed, field, type Html, head, headFields, html, type Page, type PageList, type PageOf, type Printable, type Selector, selector, type TemplateContext, excerpt'
const LIBRARY_EXPORTS =
  'accordion, audio, button, code, column, contentRenderer, div, download, embed, gallery, grid, heading, image, menuLink, menuRenderer, pageList, picture, quote, ruler, text, video'

/** Code is written here with `#{` for a placeholder, and `´` for a backtick. A user's text comes in later, as a literal. */
export const code = (parts: TemplateStringsArray, ...values: string[]): string =>
  parts
    .map(
      (part, index) =>
        part.replaceAll('#{', '$\u007b').replaceAll('´', '`') + (values[index] ?? ''),
    )
    .join('')

const STYLE = `body { max-width: 860px; margin: auto; padding: 24px }
th, td { padding: 4px 24px 4px 0; text-align: start }
.admonition { margin: 20px 0; padding: 12px 20px; border-inline-start: 4px solid #1e87f0; background: #f8f8f8 }
pre[title]::before { content: attr(title); display: block; font-weight: bold }
.alignleft { float: left; margin-right: 24px }
.alignright { float: right; margin-left: 24px }`

const layoutCode = (
  hasMenu: boolean,
): string => code`const regions = {${hasMenu ? "\n  menu: defineRegion('wp-menu', field.blocks({ label: 'Menu', renderer: menuRenderer, blocks: [menuLink] })),\n" : ''}}

/** A start. Put your site's own in its place. */
const layout = (ctx: TemplateContext<typeof regions>, main: Printable): Html => html´<!DOCTYPE html>
<html lang="#{ctx.language}">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
#{head(ctx)}
<link rel="stylesheet" href="/assets/uikit.min.css">
<style>
${STYLE}
</style>#{ctx.assets}
</head>
<body>
<nav>${hasMenu ? code`#{ctx.regions.menu.render({ class: 'uk-subnav' })}` : code`#{ctx.page.parent?.hasUrl && html´<a href="#{ctx.page.parent.url}">#{ctx.page.parent.title}</a>´}`}</nav>
<main><h1>#{ctx.page.title}</h1>#{main}</main>
</body>
</html>´`

/** Those that the templates call. */
const HELPERS: Record<string, string> = {
  link: code`const link = (page: Page | null): Printable =>
  page && (page.hasUrl ? html´<a href="#{page.url}">#{page.title}</a>´ : page.title)`,
  links: code`const links = (pages: PageList): Printable =>
  pages.map((page, index) => [index > 0 && ', ', link(page)])`,
  list: code`const list = (pages: PageList): Printable =>
  pages.length > 0 && html´<ul>#{pages.map((page) => html´<li>#{link(page)}</li>´)}</ul>´`,
  pager: code`const pager = (ctx: Context, pageCount: number): Printable =>
  pageCount > 1 &&
  html´<p>#{ctx.pageNumber > 1 && html´<a href="#{ctx.pageUrl(ctx.pageNumber - 1)}">Previous</a> ´}Page #{ctx.pageNumber} of #{pageCount}#{ctx.pageNumber < pageCount && html´ <a href="#{ctx.pageUrl(ctx.pageNumber + 1)}">Next</a>´}</p>´`,
  entry: code`/** Nothing for an empty value. */
const entry = (label: string, value: Printable): Printable =>
  String(html´#{value}´) && html´<dt>#{label}</dt><dd>#{value}</dd>´`,
}

/** The code in the other files of its folder. */
function sourcesBeside(out: string | undefined): string[] {
  const folder = dirname(out ?? '')
  return (out && existsSync(folder) ? readdirSync(folder) : [])
    .filter((name) => name.endsWith('.ts') && name !== basename(out ?? ''))
    .map((name) => readFileSync(join(folder, name), 'utf8'))
}

/** The names in those files, among which are those of their templates. */
export const templatesBeside = (out: string | undefined): Set<string> =>
  new Set(sourcesBeside(out).flatMap((source) => source.match(/(?<=name: ['"])[\w-]+/g) ?? []))

/** The block library that the site has. */
export const libraryBeside = (out: string | undefined): string =>
  sourcesBeside(out).some((source) => /from ['"]flexedge\/blocks['"]/.test(source))
    ? 'flexedge/blocks'
    : 'flexedge/uikit'

/** The code is written for UIkit. This is what `flexedge/blocks` has in its place. */
const WITHOUT_UIKIT = {
  'href="/assets/uikit.min.css"': 'href="/assets/blocks.css"',
  "render({ class: 'uk-subnav' })": 'render()',
  '<p class="uk-text-meta">': '<p class="fx-hint">',
  '<dl class="uk-description-list"': '<dl',
  '<div class="uk-overflow-auto">': '<div class="fx-table" tabindex="0">',
  '<table class="uk-table uk-table-divider">': '<table>',
}

/** As a site from `flexedge init` has it. */
const hasStarterLayout = (out: string): boolean => {
  const file = join(dirname(out), 'layout.ts')
  const source = existsSync(file) ? readFileSync(file, 'utf8') : ''
  return (
    /export const regions\b/.test(source) &&
    /export const layout = \(\s*ctx: [^,]+,\s*main: Printable\s*[,)]/.test(source)
  )
}

/** `definitions` has the code of each template by its identifier, and `shared` comes before them. */
export function templatesFile(
  definitions: ReadonlyMap<string, string>,
  out: string | undefined,
  { shared = [], hasMenu = false }: { shared?: string[]; hasMenu?: boolean } = {},
): string {
  const ownLayout = out !== undefined && hasStarterLayout(out)
  const templates = Array.from(definitions, ([name, definition]) => `const ${name} = ${definition}`)
  const withoutTexts = (parts: readonly string[]): string =>
    parts.join('\n').replace(/"(?:[^"\\\n$]|\\.)*"|'[^'\n]*'|\/\*\*.*/g, '')
  const uses = (parts: readonly string[], name: string): boolean =>
    new RegExp(`(?<![\\w<$/-]|\\w\\.)${name}\\b(?![:=>-])`).test(withoutTexts(parts))
  const helpers: string[] = []
  // From the last, since one may call those before it.
  for (const [name, helper] of Object.entries(HELPERS).reverse())
    if (withoutTexts([...helpers, ...shared, ...templates]).includes(`${name}(`))
      helpers.unshift(helper)
  const body = [...(ownLayout ? [] : [layoutCode(hasMenu)]), ...helpers, ...shared, ...templates]
  const library = libraryBeside(out)
  const imports = Object.entries({ flexedge: CORE_EXPORTS, [library]: LIBRARY_EXPORTS }).flatMap(
    ([module, names]) => {
      const used = names.split(', ').filter((name) => uses(body, name.replace('type ', '')))
      return used.length > 0 ? `import { ${used.join(', ')} } from '${module}'` : []
    },
  )
  if (withoutTexts(body).includes('v.unknown()')) imports.push("import * as v from 'valibot'")
  if (ownLayout) imports.push("import { layout, regions } from './layout.ts'")
  const file = `${[imports.join('\n'), ...body, `export const templates = [${[...definitions.keys()].join(', ')}]`].join('\n\n')}\n`
  return Object.entries(library === 'flexedge/blocks' ? WITHOUT_UIKIT : {}).reduce(
    (text, [uikit, plain]) => text.replaceAll(uikit, plain),
    file,
  )
}

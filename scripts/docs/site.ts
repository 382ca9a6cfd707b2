/** Turns a copy of the docs starter's `site` folder into the site of this manual. */

import { cpSync, existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs'
import { join, posix } from 'node:path'
import { editFile, filesIn } from '../../src/cli/files.ts'
import { collectImage } from '../../src/importers/shared/source.ts'
import { tokensIn } from './links.ts'

const ICON = 'src/admin/public/icon.svg'
/** They lie beside `docs/`, and an import reads one folder. */
const BESIDE = ['CONTRIBUTING.md', 'SECURITY.md']

const menuLinks = (texts: Record<string, string>): object[] =>
  Object.entries(texts).map(([page, text]) => ({ type: 'menu-link', fields: { page, text } }))

/** The pages below an index, in the order of its links. */
function pagesBelow(index: string): string[] {
  const folder = posix.dirname(index)
  return tokensIn(readFileSync(index, 'utf8'))
    .flatMap((token) =>
      token.type === 'link' ? posix.join(folder, token.href.replace(/#.*/, '')) : [],
    )
    .filter((page) => page.startsWith(`${folder}/`) && page !== index && existsSync(page))
    .flatMap((page) => [page, ...(page.endsWith('/README.md') ? pagesBelow(page) : [])])
}

function copyPages(site: string): void {
  const docs = join(site, 'docs')
  cpSync('docs', docs, { recursive: true })
  for (const file of BESIDE) cpSync(file, join(docs, file))
  for (const file of filesIn(docs).filter((name) => name.endsWith('.md')))
    editFile(join(docs, file), (text) =>
      BESIDE.includes(file)
        ? text.replaceAll('](docs/', '](')
        : BESIDE.reduce((moved, name) => moved.replaceAll(`../${name}`, name), text),
    )
  // The importer takes the pages' order from MkDocs's `nav`, and JSON is YAML.
  const nav = [...pagesBelow('docs/README.md').map((page) => page.slice('docs/'.length)), ...BESIDE]
  writeFileSync(join(site, 'mkdocs.yml'), JSON.stringify({ nav }))
  writeFileSync(join(site, 'import.json'), JSON.stringify({ words: ['site/docs'], options: {} }))
}

export async function makeManualSite(site: string): Promise<void> {
  for (const samples of ['samples.json', 'media']) rmSync(join(site, samples), { recursive: true })
  copyPages(site)
  mkdirSync(join(site, 'media'))
  cpSync(ICON, join(site, 'media/logo.svg'))
  const id = await collectImage(new Map(), { name: 'logo.svg' }, () => readFileSync(ICON))
  const logo = { id, alt: 'Flexedge' }
  const fieldsAt: Record<string, object> = {
    '/_settings/': { name: 'Flexedge', logo, accent: '#2f5bd7', search: '/search/' },
    '/_menu/': {
      content: menuLinks({
        '/tutorial/': 'Tutorial',
        '/guides/': 'Guides',
        '/reference/': 'Reference',
        '/editors/': 'Editors',
      }),
    },
    '/_footer/': {
      note: 'This manual is a Flexedge site: a folder of Markdown, imported into the docs starter.',
      links: menuLinks({ '/contributing/': 'Contributing', '/security/': 'Security' }),
    },
  }
  editFile(join(site, 'content.json'), (json) => {
    const given: { path: string; status?: string; fields: object }[] = JSON.parse(json).pages
    const pages = given
      // Nothing is restricted, and that error page links to the starter's contact form.
      .filter(({ path, status }) => status === 'hidden' && path !== '/403/')
      .map((page) => ({ ...page, fields: fieldsAt[page.path] ?? page.fields }))
    return JSON.stringify({ pages })
  })
}

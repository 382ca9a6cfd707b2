/** One small site's code, built on the working tree and on the last release. */
import { execFileSync } from 'node:child_process'
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs'
import { bundle } from '../../scripts/bundle.ts'
import { RELEASE } from '../release.ts'

const sourceOn = (root: string): string => `
  import { createWorker, defineTemplate, field, html, raw } from './${root}/src/index.ts'

  const document = defineTemplate({
    name: 'document',
    fields: { text: field.textarea({ searchable: true, maxLength: 100_000 }) },
    render: (page) => html\`\${page.fields.text}\`,
  })
  const search = defineTemplate({
    name: 'search',
    query: ['q'],
    load: (_page, ctx) => ctx.search(ctx.query.get('q')),
    render(_page, ctx, { hits, correction }) {
      ctx.setContentType('application/json')
      return raw(JSON.stringify({ urls: hits.map(({ url }) => url), correction }))
    },
  })
  export default createWorker({ templates: [document, search], languages: { [LANGUAGE]: '/' } })`

/** Gives the worker's script for a site in that language. */
export type Engine = (language: string) => string

function engineIn(root: string): Engine {
  const script = bundle({ contents: sourceOn(root) }, true, `${root}/tsconfig.json`)
  return (language) => `const LANGUAGE = ${JSON.stringify(language)};${script}`
}

export const workingTree = (): Engine => engineIn('.')

export function lastRelease(): Engine {
  // Inside the project, so that it finds the same packages.
  mkdirSync('dist', { recursive: true })
  const folder = mkdtempSync('dist/relevance-')
  try {
    const archive = execFileSync('git', ['archive', RELEASE], { maxBuffer: 2 ** 28 })
    execFileSync('tar', ['-x', '-C', folder], { input: archive })
    return engineIn(folder)
  } catch (cause) {
    throw new Error(`The benchmark needs the commit ${RELEASE}: run "git fetch --unshallow"`, {
      cause,
    })
  } finally {
    rmSync(folder, { recursive: true })
  }
}

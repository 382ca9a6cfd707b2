import { readFileSync } from 'node:fs'
import { decodeJson } from '../../core/media/decode.ts'
import { compileRoutes } from '../../core/url/routes.ts'
import { Failure } from '../../core/utils/failure.ts'
import { isRecord } from '../../core/utils/json.ts'
import type { Generated } from '../shared/code/file.ts'
import { literal } from '../shared/code/literal.ts'
import type { ImportInput } from '../shared/input.ts'
import { reading } from '../shared/source.ts'
import { commonSettings, type Exported, fieldCode } from './field-code.ts'
import { fieldName, plainName } from './names.ts'

const SYSTEM = 8

interface Declared {
  name: string
  builder: string
  code: string
}

/** How each kind of value is shown, as a start for the site's own markup. `$` stands for the value. */
const MARKUP: Record<string, string> = {
  richText: '#{$}',
  blocks: '#{$.render()}',
  page: '<p><a href="#{$?.url}">#{$?.title}</a></p>',
  pages: `<ul>#{$.each('<li><a href="{url}">{title}</a></li>')}</ul>`,
  image: '#{$ && picture($, "100vw")}',
  images: '#{$.map((image) => picture(image, "100vw"))}',
  datetime: '<p>#{$?.toDateString()}</p>',
}

const markupFor = (fields: readonly Declared[], holder: string): string =>
  fields
    .map(({ name, builder }) =>
      (MARKUP[builder] ?? '<p>#{$}</p>')
        .replaceAll('$', `${holder}.${name}`)
        .replaceAll('#{', '$\u007b'),
    )
    .join('\n')

const identifier = (name: string, suffix: string): string =>
  plainName(name).replace(/[-_]+(\w?)/g, (_, next) => next.toUpperCase()) + suffix

const fieldLines = (fields: readonly Declared[]): string =>
  `  fields: {\n${fields.map(({ name, code }) => `    ${name}: ${code},\n`).join('')}  },`

class Generator {
  readonly notes = new Set<string>()
  readonly #fields: Record<string, Exported>
  readonly #templates: Exported[]
  /** The code of each block type and template, by its identifier. */
  readonly #definitions = new Map<string, string>()

  constructor(fields: Record<string, Exported>, templates: Record<string, Exported>) {
    this.#fields = fields
    this.#templates = Object.values(templates).filter(({ flags }) => !(Number(flags) & SYSTEM))
  }

  file(): string {
    const names = this.#templates.map((template) => this.#template(template))
    const body = [...this.#definitions.values()].join('\n\n')
    const used = (...candidates: string[]): string =>
      candidates.filter((name) => new RegExp(`\\b${name}[(.,\`]`).test(body)).join(', ')
    const library = used('contentRenderer', 'picture')
    const imports = [
      `import { ${used('defineBlock', 'defineTemplate', 'field', 'html')} } from 'flexedge'`,
      library && `import { ${library} } from 'flexedge/uikit'`,
    ]
    return `${imports.filter(Boolean).join('\n')}\n\n${body}\n\nexport const templates = [${names.join(', ')}]\n`
  }

  #define(wanted: string, code: string): string {
    let name = wanted
    while (this.#definitions.has(name) && this.#definitions.get(name) !== `const ${name} = ${code}`)
      name += '_'
    this.#definitions.set(name, `const ${name} = ${code}`)
    return name
  }

  #declare(names: unknown, contexts: unknown, inBlock: boolean): Declared[] {
    const hasLanguages = Object.values(this.#fields).some(({ type }) =>
      String(type).endsWith('Language'),
    )
    return Object.values<string>(Object(names)).flatMap((name) => {
      const note = (message: string): void => void this.notes.add(`The field ${name}: ${message}`)
      if (name === 'title' && !inBlock) return []
      if (!Object.hasOwn(this.#fields, name)) return note('It is not in the field export') ?? []
      const field: Exported = { ...this.#fields[name], ...Object(contexts)[name] }
      const template = (given: unknown): string | undefined =>
        this.#templates.find(({ id, name }) => id === Number(given) || name === given)
          ?.name as string
      const declared =
        field.type === 'FieldtypeRepeater' && !inBlock
          ? this.#repeater(field)
          : fieldCode(field, { template, note }, hasLanguages && !inBlock)
      return declared ? { name: fieldName(name), ...declared } : []
    })
  }

  /** A repeater becomes a blocks field with one block type, which has the field's name. */
  #repeater(field: Exported): Omit<Declared, 'name'> {
    const name = fieldName(String(field.name))
    const fields = this.#declare(field.repeaterFields, field.fieldContexts, true)
    const shown = /\{(\w+)\}/.exec(String(field.repeaterTitle))?.[1]
    const summary = fields.some((each) => each.name === shown)
      ? `\n  summary: '{label} [• {${shown}}]',`
      : ''
    const blockType = this.#define(
      identifier(name, 'Block'),
      `defineBlock({
  name: ${literal(name)},
  renderer: contentRenderer,${summary}
${fieldLines(fields)}
  render(block, ctx) {
    const tag = ctx.tag('section')
    ctx.setCloseTag(tag.close())
    return html\`\${tag.open()}\n${markupFor(fields, 'block')}\`
  },
  searchText: (block, index) => index.add(${fields.flatMap((each) => (/^(text|richText)/.test(each.builder) ? `block.${each.name}` : [])).join(', ')}),
})`,
    )
    const settings = literal(commonSettings(field)).slice(2, -2)
    return {
      builder: 'blocks',
      code: `field.blocks({ ${settings && `${settings}, `}renderer: contentRenderer, blocks: [${blockType}] })`,
    }
  }

  #segments({ name, urlSegments }: Exported): string[] | true | undefined {
    if (!urlSegments || typeof urlSegments !== 'object')
      return Number(urlSegments) ? true : undefined
    return Object.values<string>(Object(urlSegments)).flatMap((given) => {
      const route = given.startsWith('regex:')
        ? `!${given.slice('regex:'.length).replace(/\\.|!/g, (part) => (part === '!' ? '\\!' : part))}!`
        : given
      try {
        compileRoutes([route])
        return route
      } catch (error) {
        this.notes.add(
          `The template ${name}: The URL segment ${given} is left out. ${(error as Error).message}`,
        )
        return []
      }
    })
  }

  #template(template: Exported): string {
    const name = String(template.name)
    const fields = this.#declare(template.fieldgroupFields, template.fieldgroupContexts, false)
    if (template.useRoles && !Object.values(template.roles ?? {}).includes('guest')) {
      this.notes.add(
        `The template ${name}: Its access rules are left out, so its pages become public`,
      )
    }
    const settings = {
      name: plainName(name),
      title: template.label || undefined,
      segments: this.#segments(template),
      paginated: template.allowPageNum ? true : undefined,
    }
    const lines = Object.entries(settings).flatMap(([key, value]) =>
      value === undefined ? [] : `  ${key}: ${literal(value)},\n`,
    )
    return this.#define(
      identifier(name, 'Template'),
      `defineTemplate({
${lines.join('')}${fieldLines(fields)}
  render: (page) => html\`<!DOCTYPE html>
<meta charset="utf-8">
<title>\${page.title}</title>
<h1>\${page.title}</h1>
${markupFor(fields, 'page.fields')}\`,
})`,
    )
  }
}

export async function processWireCode({ paths, options }: ImportInput): Promise<Generated> {
  const exports = await Promise.all(
    paths.map((file) => reading(file, () => decodeJson(readFileSync(file), options.encoding))),
  )
  const having = (key: string): Record<string, Exported> | undefined =>
    exports
      .filter(isRecord)
      .find(
        (each) =>
          Object.keys(each).length > 0 &&
          Object.values(each).every((entry) => isRecord(entry) && key in entry),
      ) as Record<string, Exported>
  const [fields, templates] = [having('type'), having('fieldgroupFields')]
  if (!fields || !templates)
    throw new Failure(
      `Neither ${paths.join(' nor ')} is ProcessWire's ${fields ? 'template' : 'field'} export`,
    )

  const generator = new Generator(fields, templates)
  return { code: generator.file(), notes: [...generator.notes] }
}

import { type Field, type Fields, readField, type Values } from '../schema/field.ts'
import type { Status } from '../schema/page-input.ts'
import type { Template } from '../schema/template.ts'
import { own, type Stored } from '../schema/values.ts'
import { lineage, nameOf, pathOf, urlOf } from '../url/path.ts'
import type { LoadedRecord } from './record.ts'
import { tags } from './tags.ts'
import type { Visit } from './visit.ts'

/** A page as templates and plugins see it. In a string it is its id. */
export class Page<FieldValues = Readonly<Stored>> {
  readonly #record: LoadedRecord
  readonly #visit: Visit
  #fields: Stored | undefined

  /** @internal */
  constructor(record: LoadedRecord, visit: Visit) {
    this.#record = record
    this.#visit = visit
  }

  /** @internal */
  get record(): LoadedRecord {
    return this.#record
  }

  get id(): number {
    return this.#record.id
  }

  /** The last part of its path. */
  get name(): string {
    return nameOf(this.#record.key)
  }

  /** As people write it: `/über-uns/`. */
  get path(): string {
    return pathOf(this.#record.key)
  }

  /** For links: `/%C3%BCber-uns/`. */
  get url(): string {
    return urlOf(this.#record.key)
  }

  get title(): string {
    return this.#record.title
  }

  get template(): string {
    return this.#record.template
  }

  get status(): Status {
    return this.#record.status
  }

  /** Its position among its siblings. */
  get sort(): number {
    return this.#record.sort
  }

  get created(): Date {
    return new Date(this.#record.created)
  }

  get modified(): Date {
    this.#visit.depend(tags.at(this.#record.key))
    return new Date(this.#record.modified)
  }

  /** Null for the root, and where the parent is unpublished. */
  get parent(): Page | null {
    const { parentId } = this.#record
    return (parentId !== null && this.#visit.reference(parentId)) || null
  }

  /** Its ancestors, the root first, without the unpublished. */
  get parents(): Page[] {
    return lineage(this.#record.key)
      .slice(0, -1)
      .flatMap((key) => this.#visit.pageAt(key) ?? [])
  }

  get fields(): FieldValues {
    this.#fields ??= this.#readFields()
    return this.#fields as FieldValues
  }

  /** Whether it has this template, which then gives its `fields` their types. */
  is<F extends Fields>(template: Pick<Template<F>, 'name' | 'fields'>): this is Page<Values<F>> {
    return this.#record.template === template.name
  }

  toString(): string {
    return String(this.id)
  }

  #readFields(): Stored {
    const values: Stored = {}
    for (const [name, field] of Object.entries(this.#visit.site.fieldsOf(this.template))) {
      if (field.relink) {
        // Read on first use, since the pages behind it may not have been loaded.
        let value: unknown
        const get = (): unknown => (value ??= this.#readLinked(name, field))
        Object.defineProperty(values, name, { get, enumerable: true })
      } else {
        values[name] = readField(field, own(this.#record.fields, name), this.#visit)
      }
    }
    return values
  }

  #readLinked(name: string, field: Field): unknown {
    const { fields, blocks, linked } = this.#record
    if (field.type === 'flex' && !blocks) {
      throw new Error(
        `"${name}" of ${this.path} is not loaded: only the page being served has its flex fields`,
      )
    }
    if (!linked) {
      throw new Error(`"${name}" of ${this.path} is not loaded: references are followed two deep`)
    }
    return readField(field, own(fields, name) ?? own(blocks, name), this.#visit)
  }
}

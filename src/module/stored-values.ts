/** The stored form of a template's values, as `ctx.pages.of` types them. */

import type { BlockList } from '../core/content/block-list.ts'
import type { Page } from '../core/content/page.ts'
import type { PageList } from '../core/content/page-list.ts'
import type { Html } from '../core/html/html.ts'
import type { MediaFile } from '../core/media/file.ts'
import type { Image } from '../core/media/image.ts'
import type { Focus } from '../core/media/names.ts'
import type { BlockType } from '../core/schema/block-type.ts'
import type { Field } from '../core/schema/field.ts'

type BlockOf<Block, Link> =
  Block extends BlockType<infer Name, infer F>
    ? { id?: string; type: Name; depth?: number; hidden?: boolean; fields?: StoredValues<F, Link> }
    : never

/** A value as it is stored, from the type that templates see. `Link` stands for a page, and is wider for writing. */
type StoredValue<Value, Link> = Value extends Html
  ? string
  : Value extends Date
    ? string | (string extends Link ? Date : never)
    : Value extends Page
      ? Link
      : Value extends PageList
        ? Link[]
        : Value extends Image
          ? { id: string; alt?: string; focus?: Focus | null }
          : Value extends MediaFile
            ? { id: string; name?: string }
            : Value extends BlockList<never, infer Block>
              ? BlockOf<Block, Link>[]
              : Value extends readonly (infer Member)[]
                ? StoredValue<Member, Link>[]
                : Value extends { key: infer Key; title: string }
                  ? Key
                  : Value

export type StoredValues<F, Link = number> = {
  -readonly [Name in keyof F]?:
    | ('~stored' extends keyof F[Name]
        ? F[Name]['~stored']
        : F[Name] extends Field<infer Value>
          ? StoredValue<Value, Link>
          : never)
    | null
}

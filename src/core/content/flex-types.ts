/** The types that let a flex field be iterated and invoked with no generics written by its user. */

import type { TextIndex } from '../markup/text-index.ts'
import type { Values } from '../schema/field.ts'
import type { Head } from '../schema/head.ts'
import type { ItemType } from '../schema/item.ts'

/** An item met while iterating. Its `type` narrows its `fields`. */
export type FlexItem<Item> =
  Item extends ItemType<infer Name, infer F>
    ? {
        readonly id: string
        readonly type: Name
        readonly depth: number
        readonly fields: Values<F>
        readonly head: Head
      }
    : never

type CollectorsOf<Item> = Item extends { '~collectors'?: infer C }
  ? C & { textindex: TextIndex }
  : never
type KeysOfEach<T> = T extends unknown ? keyof T & string : never
type TakersOf<T, Method> = T extends unknown
  ? Method extends keyof T
    ? (collector: T[Method]) => void
    : never
  : never

export type MethodName<Item> = ItemType extends Item ? string : KeysOfEach<CollectorsOf<Item>>

/** What satisfies the method in every item that has it. */
export type Collector<Item, Method> =
  TakersOf<CollectorsOf<Item>, Method> extends (collector: infer Needed) => void ? Needed : unknown

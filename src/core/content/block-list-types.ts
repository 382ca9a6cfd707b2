/** The types that let a blocks field be iterated and invoked with no generics written by its user. */

import type { DeprecatedListedBlock } from '../deprecated.ts'
import type { TextIndex } from '../markup/text-index.ts'
import type { BlockType } from '../schema/block-type.ts'
import type { Values } from '../schema/field.ts'
import type { Summary } from '../schema/summary.ts'

/** A block met while iterating. Its `type` narrows its `fields`. */
export type ListedBlock<Block> =
  Block extends BlockType<infer Name, infer F>
    ? DeprecatedListedBlock & {
        readonly id: string
        readonly type: Name
        readonly depth: number
        readonly fields: Values<F>
        readonly summary: Summary
      }
    : never

type CollectorsOf<Block> = Block extends { '~collectors'?: infer C }
  ? C & { searchText: TextIndex; textindex: TextIndex }
  : never
type KeysOfEach<T> = T extends unknown ? keyof T & string : never
type TakersOf<T, Method> = T extends unknown
  ? Method extends keyof T
    ? (collector: T[Method]) => void
    : never
  : never

export type MethodName<Block> = BlockType extends Block ? string : KeysOfEach<CollectorsOf<Block>>

/** What satisfies the method in every block that has it. */
export type Collector<Block, Method> =
  TakersOf<CollectorsOf<Block>, Method> extends (collector: infer Needed) => void ? Needed : unknown

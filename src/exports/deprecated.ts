/** What `flexedge` exported under other names, or before `flexedge/module` did. `core/deprecated.ts` has the old keys. */

import type { BlockContext } from '../core/content/block-context.ts'
import type { BlockList } from '../core/content/block-list.ts'
import type { ItemDefinition } from '../core/deprecated.ts'
import {
  type BlockType,
  type Builtin,
  type DefinedBlockType,
  defineBlock,
  type Inherited,
  type Methods,
} from '../core/schema/block-type.ts'
import type { Fields, Values } from '../core/schema/field.ts'

export {
  /** @deprecated Use `excerpt`. */
  excerpt as teaser,
} from '../core/helpers/excerpt.ts'
export {
  /** @deprecated Use `inArray`. */
  inArray as among,
} from '../core/utils/sql.ts'
export {
  /** @deprecated Import it from `flexedge/module`. */
  coreTables,
} from '../module/core-tables.ts'
export {
  /** @deprecated Import it from `flexedge/module`. */
  defineModule,
} from '../module/define-module.ts'
export {
  /** @deprecated Import it from `flexedge/module`. */
  route,
} from '../module/route.ts'
export {
  /** @deprecated Import it from `flexedge/module`. */
  action,
  /** @deprecated Import it from `flexedge/module`. */
  screen,
} from '../module/screen.ts'
export type {
  /** @deprecated Import it from `flexedge/module`. */
  PageChange,
  /** @deprecated Import it from `flexedge/module`. */
  PageVersion,
  /** @deprecated Import it from `flexedge/module`. */
  SignInLink,
  /** @deprecated Import it from `flexedge/module`. */
  StoredPage,
} from './module.ts'

/** @deprecated Use `BlockContext`. */
export type ItemContext = BlockContext

/** @deprecated Use `BlockList`. */
export type Flex<Options = never, Block extends BlockType = BlockType> = BlockList<Options, Block>

/** The names that were free for a block's own methods. */
type Taken = Exclude<Builtin, 'summary'>

/** @deprecated Use `defineBlock`. */
export const defineItem = defineBlock as <
  const Name extends string,
  F extends Fields = Record<never, never>,
  Extra = unknown,
  Data = undefined,
  Collectors = unknown,
  Settings extends Fields = Record<never, never>,
>(
  definition: ItemDefinition<Name, F, Extra, Data, Settings> &
    Methods<NoInfer<F>, Collectors> & {
      summary?: string | ((block: Values<NoInfer<F>>, collector: never) => unknown)
    },
) => DefinedBlockType<Name, F, Omit<Collectors, Taken | Inherited>, Extra, Data, Settings>

import * as blocks from 'flexedge/blocks'
import { formBlocks } from 'flexedge/modules/forms'
import { accountBlock, buyButton } from 'flexedge/modules/members'
import * as uikit from 'flexedge/uikit'

const typesOf = (library) =>
  Object.fromEntries(
    [...Object.values(library).flat(), library.accountBlock()]
      .filter((each) => each.fields)
      .map((type) => [type.name, type]),
  )

/** Every block type of each library, by its stored name. */
export const LIBRARIES = {
  blocks: typesOf(blocks),
  uikit: typesOf({ ...uikit, formBlocks, accountBlock, buyButton }),
}

import * as blocks from 'flexedge/blocks'
import { formItems } from 'flexedge/modules/forms'
import { accountItem, buyButton } from 'flexedge/modules/members'
import * as plugins from 'flexedge/plugins'

const typesOf = (library) =>
  Object.fromEntries(
    [...Object.values(library).flat(), library.accountItem()]
      .filter((each) => each.fields)
      .map((type) => [type.name, type]),
  )

/** Every block type of each library, by its stored name. */
export const LIBRARIES = {
  blocks: typesOf(blocks),
  plugins: typesOf({ ...plugins, formItems, accountItem, buyButton }),
}

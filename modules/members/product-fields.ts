import { field } from 'flexedge'
import * as v from 'valibot'

/** A price's id in its place would take the buyer's money, and unlock nothing. */
const productIds = (text: ReturnType<typeof field.text>): typeof text => ({
  ...text,
  schema: v.pipe(
    text.schema,
    v.check(
      (ids) => !/(?:^|[\s,;])(?:price_|plink_|https?:)/.test(String(ids)),
      'Expected the ids of products, which begin with prod_, and not of a price or a link',
    ),
  ),
})

/** For a template's `fields`. A page that has product ids is a product. */
export const productFields = {
  productIds: productIds(
    field.text({
      label: 'Stripe product ids',
      notes:
        'Such as prod_…, separated by spaces. They make this page a product; Paid pages says what it unlocks. Whoever bought under an id loses access if you take it away.',
      shared: true,
      copied: false,
      columnWidth: 50,
    }),
  ),
  paymentLink: field.url({
    label: 'Payment Link',
    notes: 'Where its buy button leads, in all languages.',
    shared: true,
    copied: false,
    public: true,
    columnWidth: 50,
  }),
  mailIntroduction: field.textarea({ label: 'Introduction in the access mail', maxLength: 2_000 }),
}

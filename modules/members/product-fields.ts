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

/**
 * The fields that make a page a product. Spread them into a template's `fields`.
 *
 * @example
 * defineTemplate({ name: 'course', fields: { ...productFields } })
 */
export const productFields = {
  /**
   * Stripe product ids (`prod_…`), separated by spaces. A page that has any is a product. For a
   * product that is only given away, any word will do.
   */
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
  /** The Payment Link that buy buttons lead to. It puts the product on sale. */
  paymentLink: field.url({
    label: 'Payment Link',
    notes: 'Where its buy button leads, in all languages.',
    shared: true,
    copied: false,
    public: true,
    columnWidth: 50,
  }),
  /** The product's introduction in the access mail, of up to 2,000 characters. */
  mailIntroduction: field.textarea({ label: 'Introduction in the access mail', maxLength: 2_000 }),
}

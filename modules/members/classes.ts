/** What a block library calls the parts of the account page, the buy button and the paywall. */
export type MemberClasses = Readonly<
  Record<
    | 'form'
    | 'label'
    | 'input'
    | 'checkbox'
    | 'button'
    | 'primaryButton'
    | 'success'
    | 'problem'
    | 'cards'
    | 'cell'
    | 'card'
    | 'cardTitle'
    | 'status'
    | 'links'
    | 'table'
    | 'notOnSale'
    | 'offers'
    | 'offerButton',
    string
  >
>

interface Choice {
  options: Readonly<Record<string, string>>
}

type WithPayloads<C, P> = Omit<C, 'options'> & {
  options: { [Key in keyof P]: P[Key] & { title: string } }
}

/** The settings of an options field, with UIkit's classes on its options, where sites' own code reads them too. */
export const withPayloads = <
  const C extends Choice,
  const P extends Record<keyof C['options'], object>,
>(
  choice: C,
  payloads: P,
): WithPayloads<C, P> =>
  ({
    ...choice,
    options: Object.fromEntries(
      Object.entries(choice.options).map(([key, title]) => [key, { title, ...payloads[key] }]),
    ),
  }) as unknown as WithPayloads<C, P>

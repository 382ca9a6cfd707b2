/** ProcessWire allows more in the name of a template or a field. The import and the generated code agree through this. */
export const plainName = (name: string, others: RegExp = /[^\w-]/g): string =>
  name.replace(others, '_').replace(/^(?![a-z])/i, 'pw')

export const fieldName = (name: string): string => plainName(name, /\W/g)

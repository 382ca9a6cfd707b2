const format = new Intl.DateTimeFormat(undefined, { dateStyle: 'medium', timeStyle: 'short' })

export const showTime = (moment: string): string => format.format(new Date(moment))

/** For an input of the type `datetime-local`. */
export function toLocal(time: number): string {
  if (Number.isNaN(time)) return ''
  return new Date(time - new Date(time).getTimezoneOffset() * 60_000).toISOString().slice(0, 16)
}

/** Whether a list of entity tags holds this one. Proxies weaken tags as they compress. */
export const listsTag = (header: string, tag: string): boolean =>
  header.split(',').some((each) => ['*', tag, `W/${tag}`].includes(each.trim()))

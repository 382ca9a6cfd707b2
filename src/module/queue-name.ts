/** A queue that has its module's name goes by that alone, as those of format 1 did. */
export const queueName = (module: string, queue: string): string =>
  queue === module ? module : `${module}.${queue}`

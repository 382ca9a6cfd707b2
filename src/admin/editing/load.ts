/** A tab may be older than the site's last deploy, whose files have other names. */
export const loadOnDemand = (): Promise<typeof import('./on-demand.ts')> =>
  import('./on-demand.ts').catch(() =>
    Promise.reject(new Error('A part of the editor did not load. Reload the page.')),
  )

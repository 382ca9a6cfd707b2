/** What `flexedge assets` tells the worker. */
export interface Manifest {
  /** The URL of each file in site/assets, by its name there. */
  assets?: Readonly<Record<string, string>>
  /** The folder of static files that has the site's first content. Only an admin may learn it. */
  seed?: string
}

/** A site's build puts dist/manifest.json in place of this module. Where none has, as in a unit test, it is empty. */
const manifest: Manifest = {}
export default manifest

/** Where a file of site/assets is found without its hash. Scripts are built to JavaScript. */
export const plainAssetPath = (name: string): string =>
  `assets/${name.replace(/\.(?:m?ts|[jt]sx|mjs)$/, '.js')}`

export const toUrl = (path: string): string =>
  `/${path.split('/').map(encodeURIComponent).join('/')}`

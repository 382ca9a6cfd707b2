import manifest from 'flexedge/manifest'
import { plainAssetPath, toUrl } from '../url/asset-path.ts'
import { oneOf, quote } from '../utils/errors.ts'
import { own } from '../utils/json.ts'

/**
 * The URL of a file in site/assets. Scripts and styles are bundled with all that they import. The URL changes
 * with the contents, so browsers keep the file for good.
 *
 * @example
 * html`<link rel="stylesheet" href="${asset('site.css')}">`
 */
export function asset(name: string): string {
  const { assets } = manifest
  const url = assets ? own(assets, name) : toUrl(plainAssetPath(name))
  if (url) return url
  const names = Object.keys(assets ?? {})
  throw new TypeError(
    `Unknown asset ${quote(name)}: ${names.length > 0 ? oneOf(names) : 'site/assets has no files'}`,
  )
}

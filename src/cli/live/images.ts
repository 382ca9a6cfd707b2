import { identify } from '../../core/media/identify.ts'
import { parseId } from '../../core/media/names.ts'
import { PROBE_WIDTH, type SiteStatus } from '../../core/protocol/operations.ts'
import type { Client } from '../client.ts'
import { failed, passed, skipped, type Verdict } from './outcome.ts'

/** A grey PNG of 32 by 32 pixels. */
const IMAGE = Buffer.from(
  'iVBORw0KGgoAAAANSUhEUgAAACAAAAAgCAIAAAD8GO2jAAAAJklEQVR42u3NMQ0AAAwDoEqv9KrYsQQMkB6LQCAQCAQCgUAg+BIMLd4AWwUPN68AAAAASUVORK5CYII=',
  'base64',
)

export async function checkImages(client: Client, { missing }: SiteStatus): Promise<Verdict> {
  const lacking = ['MEDIA', 'IMAGES'].find((name) => missing.bindings.includes(name))
  if (lacking) return skipped(`Images are not resized, since the binding ${lacking} is not set.`)
  const start = Date.now()
  const resized = await client.bytes('POST', '/api/probe/image', IMAGE)
  const { width } = parseId(await identify(resized))
  return width === PROBE_WIDTH
    ? passed('Images are resized', start)
    : failed(`An image came back ${width} pixels wide, not ${PROBE_WIDTH}.`)
}

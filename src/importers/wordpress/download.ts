/** Fetches the files that an export names, for `--download`. They are kept, so that a second run fetches none again. */
import { createHash } from 'node:crypto'
import { lookup } from 'node:dns/promises'
import { existsSync, mkdirSync, renameSync, writeFileSync } from 'node:fs'
import { BlockList } from 'node:net'
import { join } from 'node:path'
import { limits, megabytes } from '../../core/config/limits.ts'
import { ParseError } from '../../core/media/decode.ts'
import { messageOf } from '../../core/utils/errors.ts'

const FOLDER = '.wrangler/downloads'
const MAX_REDIRECTS = 5
const TIMEOUT_MS = 120_000
const PRIVATE = [
  '0.0.0.0/8',
  '10.0.0.0/8',
  '100.64.0.0/10',
  '127.0.0.0/8',
  '169.254.0.0/16',
  '172.16.0.0/12',
  '192.168.0.0/16',
  '::/127',
  'fc00::/7',
  'fe80::/10',
]

async function isPrivate({ hostname }: URL): Promise<boolean> {
  const ranges = new BlockList()
  for (const [start = '', bits] of PRIVATE.map((range) => range.split('/')))
    ranges.addSubnet(start, Number(bits), start.includes(':') ? 'ipv6' : 'ipv4')
  const addresses = await lookup(hostname.replace(/^\[|\]$/g, ''), { all: true })
  return addresses.some(({ address, family }) =>
    ranges.check(address, family === 6 ? 'ipv6' : 'ipv4'),
  )
}

/** Only the site itself may be in a private network. Otherwise an export could publish what only this machine can reach. */
async function fetchFile(address: string, ownOrigins: readonly string[]): Promise<Uint8Array> {
  let url = new URL(address)
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    if (!/^https?:$/.test(url.protocol)) throw new Error('it is no web address')
    if (!ownOrigins.includes(url.origin) && (await isPrivate(url)))
      throw new Error(`${url.host} is in a private network, and is not the site`)
    const response = await fetch(url, {
      redirect: 'manual',
      signal: AbortSignal.timeout(TIMEOUT_MS),
    })
    const location = response.headers.get('Location')
    if (response.ok) return bodyOf(response)
    await response.body?.cancel()
    if (!location) throw new Error(`the answer was ${response.status}`)
    url = new URL(location, url)
  }
  throw new Error('it redirects too often')
}

async function bodyOf({ body, headers }: Response): Promise<Uint8Array> {
  const parts: Uint8Array[] = []
  let bytes = 0
  for await (const part of body ?? []) {
    // As from a site that asks for a password first. It must not be kept as the file.
    if (headers.get('Content-Type')?.startsWith('text/html'))
      throw new Error('the answer was a web page')
    bytes += part.length
    if (bytes > limits.fileBytes) throw new Error(`it is over ${megabytes(limits.fileBytes)}`)
    parts.push(part)
  }
  return Buffer.concat(parts)
}

const copyOf = (url: string): string => join(FOLDER, createHash('sha256').update(url).digest('hex'))

/** The path of its copy, if an earlier run has fetched it. */
export const downloaded = (url: string): string | undefined => [copyOf(url)].find(existsSync)

/** Returns the path of its copy. */
export async function download(url: string, ownOrigins: readonly string[]): Promise<string> {
  const path = copyOf(url)
  const bytes = await fetchFile(url, ownOrigins).catch((error) => {
    throw new ParseError(`could not be downloaded: ${error.cause?.code ?? messageOf(error)}`)
  })
  mkdirSync(FOLDER, { recursive: true })
  writeFileSync(`${path}.part`, bytes)
  renameSync(`${path}.part`, path)
  return path
}

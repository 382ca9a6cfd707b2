/** Mailchimp's API, for one audience. */

import type { Bindings } from 'flexedge/module'

declare global {
  interface FlexedgeSettings {
    /**
     * A Mailchimp API key, with its data centre at the end, as in `…-us6`. No buyer is sent to
     * Mailchimp unless this and `MAILCHIMP_AUDIENCE_ID` are set.
     *
     * @example
     * ```sh
     * npx wrangler secret put MAILCHIMP_API_KEY
     * ```
     */
    MAILCHIMP_API_KEY?: string
    /**
     * The id of the Mailchimp audience that buyers are added to.
     *
     * @example
     * ```toml
     * [vars]
     * MAILCHIMP_AUDIENCE_ID = "a1b2c3d4e5"
     * ```
     */
    MAILCHIMP_AUDIENCE_ID?: string
    /**
     * The origin of a mock of Mailchimp, for tests.
     *
     * @example
     * ```sh
     * echo 'MAILCHIMP_API_URL=http://localhost:9000' >> .dev.vars
     * ```
     */
    MAILCHIMP_API_URL?: string
  }
}

export interface Contact {
  email: string
  name: string
  tags: readonly string[]
}

/** Mailchimp will never take this contact, as one who asked to be forgotten. */
export class Refused extends Error {}

export interface Audience {
  /** Returns the contact's status there. `isResync` keeps the tags from starting automations. */
  add(contact: Contact, isResync: boolean): Promise<string>
}

const TIMEOUT_MS = 8_000
const LONGEST_TAG = 100

/** The end of the key names it, as in `…-us19`. */
export const dataCentreOf = (key: string): string | undefined =>
  /-([a-z]+\d+)$/.exec(key.trim())?.[1]

export const NO_DATA_CENTRE = 'MAILCHIMP_API_KEY must end in its data centre, such as -us19'

/** Undefined until both settings are there. */
export function audienceOf(env: Bindings, statusIfNew: string): Audience | undefined {
  const [key, id] = [env.MAILCHIMP_API_KEY?.trim(), env.MAILCHIMP_AUDIENCE_ID?.trim()]
  if (!key || !id) return undefined

  async function call(method: string, path: string, body: object): Promise<{ status?: string }> {
    const centre = dataCentreOf(key ?? '')
    if (!centre) throw new Error(NO_DATA_CENTRE)
    const response = await fetch(
      new URL(
        `/3.0/lists/${encodeURIComponent(id ?? '')}/members/${path}`,
        env.MAILCHIMP_API_URL || `https://${centre}.api.mailchimp.com`,
      ),
      {
        method,
        signal: AbortSignal.timeout(TIMEOUT_MS),
        headers: {
          Authorization: `Basic ${btoa(`flexedge:${key}`)}`,
          'Content-Type': 'application/json',
        },
        body: JSON.stringify(body),
      },
    )
    const answer: { status?: string; title?: string; detail?: string } = Object(
      await response.json().catch(() => undefined),
    )
    if (response.ok) return answer
    const problem = [answer.title, answer.detail].filter(Boolean).join(': ')
    // Any other error is the key's, the audience's or Mailchimp's own, and can pass.
    throw response.status === 400
      ? new Refused(problem)
      : new Error(`Mailchimp answered ${response.status}. ${problem}`.trim())
  }

  return {
    async add({ email, name, tags }, isResync) {
      const hash = new Uint8Array(
        await crypto.subtle.digest('MD5', new TextEncoder().encode(email.toLowerCase())),
      ).toHex()
      const [FNAME, LNAME] = name.split(/ (?=\S+$)/)
      // Never `status`, which would override an unsubscribe.
      const { status = '' } = await call('PUT', `${hash}?skip_merge_validation=true`, {
        email_address: email,
        status_if_new: statusIfNew,
        ...(name && { merge_fields: { FNAME, LNAME } }),
      })
      const names = new Set(tags.map((tag) => tag.slice(0, LONGEST_TAG).toWellFormed()))
      await call('POST', `${hash}/tags`, {
        tags: Array.from(names, (tag) => ({ name: tag, status: 'active' })),
        is_syncing: isResync,
      })
      return status
    },
  }
}

import type { SiteRecord } from '../../core/protocol/backup.ts'
import { type Client, ifNoRoute } from '../client.ts'

/** Undefined for a worker of format 1. */
export const siteRecordOf = (client: Client): Promise<SiteRecord | undefined> =>
  client.call<SiteRecord>('GET', '/backup/site').catch(ifNoRoute(() => undefined))

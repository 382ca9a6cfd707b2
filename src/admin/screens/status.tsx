import type { JSX } from 'preact'
import type { SiteStatus } from '../../core/protocol/operations.ts'
import type { FieldDescription } from '../../core/schema/describe.ts'
import { own } from '../../core/utils/json.ts'
import { lacksSiteUrl, SiteUrl } from '../setup/site-url.tsx'
import { api } from '../state/api.ts'
import { notify } from '../state/notices.ts'
import { site, titleOf } from '../state/site.ts'
import { Icon } from '../ui/icon.tsx'
import { Loaded, useLoad, usePolling } from '../ui/load.tsx'
import { plural, Screen } from '../ui/screen.tsx'
import { showTime } from '../ui/time.ts'

const QUEUES = {
  purge: 'Cache purges',
  copy: 'Copies for outages',
  index: 'Pages to index',
}
const SOURCES = { virtual: 'its own', site: 'site-wide', mapped: 'mapped' }

function Outbox({
  status: { lanes, failed, lastError, missing, cdn },
}: {
  status: SiteStatus
}): JSX.Element {
  const lacking = Object.values(missing).flat()
  return (
    <>
      <ul class="entries">
        {lanes.map(({ name, pending, hasMore, failures, retryAt, isOrphaned, isDisabled }) => (
          <li key={name}>
            <span>
              {own(QUEUES, name) ?? name}{' '}
              {isOrphaned && <small>waits for its module, which is not in the code</small>}
              {isDisabled && (
                <small>
                  answered 410, and gets no events until its address in NOTIFY_URLS changes
                </small>
              )}
              {retryAt && <small>next try on {showTime(retryAt)}</small>}
            </span>
            <b class={isDisabled || (pending && failures) ? 'badge failed' : 'badge'}>
              {isDisabled
                ? 'Disabled'
                : pending
                  ? `${pending}${hasMore ? '+' : ''} pending`
                  : failed.some(({ lane }) => lane === name)
                    ? 'Some jobs fail'
                    : 'Up to date'}
            </b>
          </li>
        ))}
        {failed.map(({ lane, page, message, retryAt }, index) => (
          <li key={index}>
            <span>
              {page}{' '}
              <small>
                {own(QUEUES, lane) ?? lane}: {message}. Next try on {showTime(retryAt)}
              </small>
            </span>
            <b class="badge failed">Failed</b>
          </li>
        ))}
      </ul>
      {lastError && (
        <p class="notes">
          Last error{lastError.lane && ` (${own(QUEUES, lastError.lane) ?? lastError.lane})`}, on{' '}
          {showTime(lastError.at)}: {lastError.message}
        </p>
      )}
      <p class="notes">
        {cdn ? 'The CDN is in use.' : 'No CDN is in use.'}{' '}
        {lacking.length > 0 && `Not set up: ${lacking.join(', ')}.`}
      </p>
    </>
  )
}

const Modules = ({ modules }: Pick<SiteStatus, 'modules'>): JSX.Element | null =>
  modules.length === 0 ? null : (
    <>
      <h2>Modules</h2>
      <ul class="entries">
        {modules.map(({ name, problems, missing }) => (
          <li key={name}>
            <div>
              {name}
              {missing && <p class="notes">Not set: {missing.join(', ')}</p>}
              {problems.map((problem) => (
                <p key={problem} class="error">
                  {problem}
                </p>
              ))}
            </div>
            <b class={problems.length > 0 ? 'badge failed' : 'badge'}>
              {problems.length > 0 ? plural(problems.length, 'problem') : 'No problems'}
            </b>
          </li>
        ))}
      </ul>
    </>
  )

const Mappings = ({ blocksField }: { blocksField: FieldDescription }): JSX.Element => (
  <ul class="entries">
    {blocksField.items?.map((block) => (
      <li key={block.name}>
        <Icon name={block.icon} />
        <span>{titleOf(block)}</span>
        <small>
          {block.mappings
            .map(
              ({ name, storedAs, source }) =>
                `${name}${name === storedAs ? '' : ` → ${storedAs}`} (${SOURCES[source]})`,
            )
            .join(', ') || 'No fields'}
        </small>
      </li>
    ))}
  </ul>
)

export function Status(): JSX.Element {
  const status = useLoad(() => api<SiteStatus>('GET', '/status'), [])
  usePolling(status, 3_000)
  const purge = (): Promise<void> =>
    api('POST', '/purge', { everything: true }).then(() => notify('The purge is queued'))
  return (
    <Screen
      title="Status"
      tools={
        <button type="button" onClick={() => purge().then(status.reload)}>
          Purge everything
        </button>
      }
    >
      <Loaded load={status}>{(value) => <Outbox status={value} />}</Loaded>
      {status.value && lacksSiteUrl(status.value) && (
        <>
          <h2>The site's address</h2>
          <div class="card stack panel">
            <SiteUrl status={status.value} />
          </div>
        </>
      )}
      <Modules modules={status.value?.modules ?? []} />
      <h2>Block types and their fields</h2>
      {site.value.templates.flatMap(({ name, fields }) =>
        fields
          .filter(({ items }) => items)
          .map((blocksField) => (
            <details key={name + blocksField.name}>
              <summary>
                {name}.{blocksField.name} <small>{blocksField.renderer} renderer</small>
              </summary>
              <Mappings blocksField={blocksField} />
            </details>
          )),
      )}
    </Screen>
  )
}

import { readFileSync } from 'node:fs'

export const WORDPRESS = 'test/fixtures/migration/wordpress'
export const blog = JSON.parse(readFileSync(`${WORDPRESS}/expected.json`, 'utf8'))

/** An export with these items. Their keys are those of WXR, without `wp:`. */
export function exportOf(items, url = 'https://old.test') {
  const toXml = ({ title = 'Post', link, content = '', meta = {}, tag, ...rest }, index) => {
    const id = rest.post_id ?? index + 1
    const values = {
      post_id: id,
      post_type: 'post',
      status: 'publish',
      post_name: `p${id}`,
      post_date_gmt: '2020-01-02 03:04:05',
      ...rest,
    }
    const tags = Object.entries(values).map(([name, value]) => `<wp:${name}>${value}</wp:${name}>`)
    const metas = Object.entries(meta).map(
      ([key, value]) =>
        `<wp:postmeta><wp:meta_key>${key}</wp:meta_key><wp:meta_value><![CDATA[${value}]]></wp:meta_value></wp:postmeta>`,
    )
    return `<item><title>${title}</title><link>${link ?? `${url}/${values.post_name}/`}</link><content:encoded><![CDATA[${content}]]></content:encoded>${tag ? `<category domain="post_tag" nicename="${tag}">${tag}</category>` : ''}${tags.join('')}${metas.join('')}</item>`
  }
  return `<rss xmlns:wp="http://wordpress.org/export/1.2/"><channel><title>Old</title><link>${url}</link><wp:wxr_version>1.2</wp:wxr_version>\n${items.map(toXml).join('\n')}</channel></rss>`
}

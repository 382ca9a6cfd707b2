import { defineTemplate, field } from 'flexedge'
import { describe, expect, it } from 'vitest'
import { startSite } from '../support/site.ts'

const siteWith = (accent) =>
  startSite({
    templates: [
      defineTemplate({
        name: 'page',
        fields: { accent },
        render: ({ fields }) => `[${fields.accent}]`,
      }),
    ],
  })

describe('field.color', () => {
  it('stores #rrggbb in lower case, however it is written', async () => {
    const site = siteWith(field.color())
    for (const [accent, stored] of [
      ['#1E87F0', '#1e87f0'],
      ['1e87f0', '#1e87f0'],
      [' #F0a ', '#ff00aa'],
      ['', ''],
    ]) {
      await site.put('/', { fields: { accent } })
      const page = await (await site.api('GET', '/pages/')).json()
      expect([page.fields.accent, await site.text('/')]).toEqual([stored, `[${stored}]`])
    }
  })

  it('refuses anything else, and says what it takes', async () => {
    const site = siteWith(field.color())
    for (const accent of ['red', '#', '#1234', '#12345678', '#123456789', '#fff;color:red']) {
      const body = { template: 'page', title: 'Home', fields: { accent } }
      const response = await site.api('PUT', '/pages/', body)
      expect(await response.text(), accent).toContain('Expected a hex colour, such as #1e87f0')
    }
  })

  it.each([
    ['#ABC', '[#aabbcc]'],
    ['red;}', '[]'],
    [123, '[]'],
  ])('reads the default %s as %s', async (fallback, printed) => {
    const site = siteWith(field.color({ default: fallback }))
    await site.put('/', { fields: { accent: null } })
    expect(await site.text('/')).toBe(printed)
  })

  it('reads as empty what was stored while the field was a text', async () => {
    await siteWith(field.text()).put('/', { fields: { accent: '#fff\n;top:0' } })
    expect(await siteWith(field.color()).text('/')).toBe('[]')
  })
})

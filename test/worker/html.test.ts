import { html, raw, tag } from 'flexedge'
import { html as honoHtml } from 'hono/html'
import { jsx } from 'hono/jsx'
import { describe, expect, it } from 'vitest'
import { toStream } from '../../src/core/html/stream.ts'

const streamed = (markup) => new Response(toStream(markup)).text()

describe('html', () => {
  it('escapes text, in content and in attributes', () => {
    const text = `<b>&"'`
    expect(String(html`<p title="${text}">${text}</p>`)).toBe(
      '<p title="&lt;b&gt;&amp;&quot;&#39;">&lt;b&gt;&amp;&quot;&#39;</p>',
    )
  })

  it('prints nothing for null, undefined and booleans, and joins lists', () => {
    expect(
      String(html`${null}${undefined}${false}${true}${0}${['<', [raw('<br>')]]}${[1, 2].values()}`),
    ).toBe('0&lt;<br>12')
  })

  it('escapes what other objects turn into, and is not fooled by stored JSON', () => {
    expect(String(html`${{ toString: () => '<i>' }}${JSON.parse('{"text":"<i>"}')}`)).toBe(
      '&lt;i&gt;[object Object]',
    )
  })

  it("mixes with Hono's html and JSX, both ways", async () => {
    const Slow = async () => jsx('u', {}, '<')
    expect(
      await streamed(html`${honoHtml`<b>${'<'}</b>`}${jsx('i', {}, '<')}${jsx(Slow, {})}`),
    ).toBe('<b>&lt;</b><i>&lt;</i><u>&lt;</u>')
    expect(`${honoHtml`${html`<b>${'<'}</b>`}`}${jsx('i', {}, html`<br>`)}`).toBe(
      '<b>&lt;</b><i><br></i>',
    )
  })

  it('streams promises and async iterables in place, escaped', async () => {
    async function* parts() {
      yield '<'
      yield html`<i>${Promise.resolve('&')}</i>`
    }
    expect(await streamed(html`<p>${html`<b>${parts()}</b>`}${Promise.resolve(['>'])}</p>`)).toBe(
      '<p><b>&lt;<i>&amp;</i></b>&gt;</p>',
    )
  })
})

describe('tag', () => {
  it('collects classes once each, and attributes of every kind', () => {
    const link = tag('a')
      .addClass('a  b', ['b', false, 'c'])
      .setAttributes({ class: 'd', id: '"', x: true, y: false, z: 0 })
    expect(`${link.open()}${link.close()}`).toBe('<a class="a b c d" id="&quot;" x z="0"></a>')
  })

  it('keeps apart the tags that begin alike, also past those that an isolate remembers', () => {
    const long = 'x'.repeat(300)
    for (let index = 0; index < 2_500; index++) {
      const [base, more] = [tag('p').addClass('a'), tag('p').addClass('a', `n${index}`, `"${long}`)]
      expect(`${more.open()}${base.open()}`).toBe(
        `<p class="a n${index} &quot;${long}"><p class="a">`,
      )
    }
    const oneMore = () => tag('p').addClass('one-more').open()
    expect(oneMore()).not.toBe(oneMore())
  })

  it('does not close void elements', () => {
    expect(String(tag('hr').close())).toBe('')
  })

  it('leaves out an attribute whose value is undefined', () => {
    expect(String(tag('a').setAttribute('href', undefined).open())).toBe('<a>')
  })

  it('refuses names that would break out', () => {
    expect(() => tag('a onclick=x')).toThrow('not a tag name')
    expect(() => tag('a').setAttribute('x onclick', '')).toThrow('not an attribute name')
  })
})

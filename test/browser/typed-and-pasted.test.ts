import { expect, it } from 'vitest'
import { block, eventually, paste, useEditor } from '../support/editor.ts'

const site = useEditor()

async function openText(path) {
  const id = await site.page(path, [block('text')])
  const opened = await site.open(id)
  await opened.head('Text').click()
  const box = opened.tab.locator('.tiptap')
  await box.click()
  return {
    ...opened,
    box,
    saved: () => eventually(async () => (await site.draft(id))?.[0][1].html),
  }
}

it('keeps typed signs that mean no formatting', async () => {
  const { tab, saved } = await openText('/typed/')
  const literal = [
    '5 * 3 * 2 ** 4 ** 1',
    '2*3*4 and 2 *3*4',
    '*.js or *.ts',
    'a _ b _ c',
    '_private_name',
    'a ~~ b ~~ c',
    'it`s Tom`s',
  ]
  await tab.keyboard.type('*stars*')
  await tab.keyboard.press('Backspace')
  await tab.keyboard.type(['', ...literal, '*a* (**b**) _c_ __d__ ~~e~~ `f*g*`s'].join('\n'))
  await saved().toBe(
    [
      '*stars*',
      ...literal,
      '<em>a</em> (<strong>b</strong>) <em>c</em> <strong>d</strong> <s>e</s> <code>f*g*</code>s',
    ]
      .map((line) => `<p>${line}</p>`)
      .join(''),
  )
})

it('keeps the signs of a pasted list, and the link around a pasted card', async () => {
  const { tab, box, saved } = await openText('/pasted/')
  await paste(box, { plain: '- 2*3*4 m\n- *Oak*' })
  await saved().toBe('<ul><li>2*3*4 m</li><li><em>Oak</em></li></ul>')
  await tab.keyboard.press('Control+a')
  await paste(box, { html: '<a href="/t/"><div><h2>Card</h2><p>Oak</p></div></a>' })
  await saved().toBe('<h2><a href="/t/">Card</a></h2><p><a href="/t/">Oak</a></p>')
})

// These have the forms that the programs put on the clipboard, with fewer styles.
const deleted = (text) =>
  `<span class=msoDel><del cite="mailto:Reviewer" datetime="2026-01-01T10:00">${text}</del></span>`
const WORD = `<html><head><style><!--
span.Aside {mso-style-name:Aside;\n\tdisplay:none;\n\tmso-hide:all;}
@media print { p.MsoNormal {display:none} }
--></style></head><body><!--StartFragment-->
<p class=MsoNormal><a style='mso-comment-reference:R_1'>Oak</a><span class=MsoCommentReference><![if !supportAnnotations]><a class=msocomanchor href="#_msocom_1" name="_msoanchor_1">[R1]</a><![endif]><span style='mso-special-character:\ncomment'>&nbsp;</span></span> costs ${deleted('90')}<span class=msoIns><ins cite="mailto:Reviewer">120</ins></span><span style='display:\nnone;mso-hide:all'> or less</span><span class=Aside> for friends</span><span style='mso-hide:all'> today</span>.<o:p></o:p></p>
<h2>${deleted('Old heading')}<o:p></o:p></h2>
<p style='mso-list:l0 level1 lfo1'><![if !supportLists]><span style='mso-list:Ignore'>·</span><![endif]>${deleted('Old item')}</p>
<div style='mso-element:comment-list'><hr class=msocomoff><div style='mso-element:comment'><div class=msocomtxt><p class=MsoCommentText>Too dear?</p></div></div></div>
<!--EndFragment--></body></html>`

it('leaves the comments, tracked deletions and hidden text of a pasted document out, and says so', async () => {
  const { tab, box, saved, errors } = await openText('/reviewed/')
  for (const [html, kept, notice] of [
    [WORD, '<p>Oak costs 120.</p>', 'comments, tracked deletions, and hidden text'],
    [
      '<p class="Paragraph"><span class="TrackChangeTextDeletionMarker TrackedChange"><span class="TextRun"><span class="NormalTextRun TrackChangeTextDeletion">Old</span></span></span><span class="TrackChangeTextInsertion TrackedChange"><span class="TextRun" style="text-decoration:underline">Word online</span></span></p>',
      '<p>Word online</p>',
      'tracked deletions',
    ],
    [
      '<meta name="generator" content="LibreOffice 24.8"><p>Writer<!-- Too dear? --><span style="display: none"> or less</span></p>',
      '<p>Writer</p>',
      'comments and hidden text',
    ],
    [
      '<table><tr><td><a class="comment-indicator"></a><comment>Too dear?</comment>Calc</td><td hidden>1</td><td>2</td></tr></table>',
      '<table><tbody><tr><td>Calc</td><td></td><td>2</td></tr></tbody></table>',
      'comments and hidden text',
    ],
    [
      '<p>Docs<sup><a href="#cmnt1" id="cmnt_ref1">[a]</a></sup></p><div><p><a href="#cmnt_ref1" id="cmnt1">[a]</a>Too dear?</p><p>Yes</p></div>',
      '<p>Docs</p>',
      'comments',
    ],
  ]) {
    await tab.keyboard.press('Control+a')
    await paste(box, { html })
    await saved().toBe(kept)
    expect(await tab.locator('.notice').textContent()).toBe(`Left out of the paste: ${notice}.`)
  }
  expect(errors).toEqual([])
})

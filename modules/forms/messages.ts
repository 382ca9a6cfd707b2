/** What the module itself writes, by language. A site replaces any of it with `forms({ messages: words })`. */
export const MESSAGES = {
  subject: { en: '{form}: a new submission', de: '{form}: eine neue Einsendung' },
  footer: {
    en: 'Sent from {page}\nAll submissions: {list}',
    de: 'Gesendet von {page}\nAlle Einsendungen: {list}',
  },
  cut: { en: '(The rest is in the editor.)', de: '(Der Rest steht im Editor.)' },
  yes: { en: 'Yes', de: 'Ja' },
  no: { en: 'No', de: 'Nein' },
  gone: {
    en: 'This form is no longer on the page, so nothing was sent. Go back to copy what you wrote.',
    de: 'Dieses Formular steht nicht mehr auf der Seite, daher wurde nichts gesendet. Gehen Sie zurück, um Ihren Text zu kopieren.',
  },
}

export type Messages = Record<keyof typeof MESSAGES, string | Readonly<Record<string, string>>>

import type { Label } from 'flexedge'

/**
 * The messages of the forms module, which ship in English and German. Each is one string, or an
 * object with a string for each language.
 *
 * @example
 * const french: Partial<FormsMessages> = { subject: '{form} : un nouveau message', yes: 'Oui' }
 * forms({ messages: french })
 */
export interface FormsMessages {
  /** The subject of the notification mail. `{form}` is the form's name. */
  subject: Label
  /**
   * The end of that mail. `{page}` is the URL of the form's page, and `{list}` is the URL of the
   * Submissions screen.
   */
  footer: Label
  /** The note in a notification mail whose answers were cut off at 15,000 characters. */
  cut: Label
  /** The answer that is stored for a ticked checkbox. */
  yes: Label
  /** The answer that is stored for an unticked checkbox. */
  no: Label
  /** The error that a visitor sees after submitting a form that was removed from its page. */
  gone: Label
}

export const MESSAGES: FormsMessages = {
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

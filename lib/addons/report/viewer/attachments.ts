// Draws an attachment: an image as a thumbnail, text in a box that opens, and anything else as a link to download it.

import type { AttachmentReport } from '../../../model/report.js';
import { renderDisclosure } from './disclosure.js';
import { element } from './dom.js';
import { renderPreformatted } from './widgets.js';

/** SVG is safe to include, since a script in it cannot run inside an `<img>`. */
const IMAGE_TYPE = /^image\/(?:png|jpeg|gif|webp|avif|svg\+xml)$/;
/** Matches half of a surrogate pair by itself, for which `encodeURIComponent` would throw. */
const LONE_SURROGATE = /\p{Surrogate}/gu;
const REPLACEMENT_CHARACTER = '\ufffd';
const NO_CLASS = '';

export function renderAttachment(attachment: AttachmentReport): HTMLElement {
  const { name, mediaType, encoding, content } = attachment;
  if (IMAGE_TYPE.test(mediaType)) return renderThumbnail(dataUrlOf(attachment, mediaType), name);

  const isBinary = encoding === 'base64';
  const text = isBinary ? decodeIfText(content) : content;
  if (text === undefined) return renderDownloadLink(attachment, name);
  return renderDisclosure({
    className: 'attachment',
    summary: [name],
    renderContent: () => [renderPreformatted(NO_CLASS, text), isBinary && renderDownloadLink(attachment, 'Download')],
  });
}

function dataUrlOf({ encoding, content }: AttachmentReport, mediaType: string): string {
  if (encoding === 'base64') return `data:${mediaType};base64,${content}`;
  const validText = content.replace(LONE_SURROGATE, REPLACEMENT_CHARACTER);
  return `data:${mediaType};charset=utf-8,${encodeURIComponent(validText)}`;
}

/** The attachment's own media type is not used, so that the browser saves the file and never runs it. */
function renderDownloadLink(attachment: AttachmentReport, label: string): HTMLElement {
  const href = dataUrlOf(attachment, 'application/octet-stream');
  return element('a', { class: 'attachment', href, download: attachment.name }, label);
}

/** Returns `undefined` if the bytes are not valid UTF-8, or include a NUL. */
function decodeIfText(base64: string): string | undefined {
  try {
    const bytes = Uint8Array.from(atob(base64), (character) => character.charCodeAt(0));
    const text = new TextDecoder('utf-8', { fatal: true }).decode(bytes);
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

/** The style sheet fixes the height of a thumbnail, so that nothing below it moves while the image loads. */
function renderThumbnail(src: string, name: string): HTMLElement {
  const image = element('img', { src, alt: name });
  const button = element('button', { type: 'button', class: 'picture', 'aria-label': `Enlarge ${name}` }, image);
  button.addEventListener('click', () => showFullSize(src, name));
  return element('figure', {}, button, element('figcaption', {}, name));
}

/** A click anywhere in the dialog closes it. */
function showFullSize(src: string, name: string): void {
  const closeButton = element('button', { type: 'button', class: 'more' }, 'Close');
  const dialog = element('dialog', { 'aria-label': name }, closeButton, element('img', { src, alt: name }));
  dialog.addEventListener('click', () => dialog.close());
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

// Draws an attachment: an image as a thumbnail, text in a box that opens, and anything else as a link to download it.

import type { AttachmentReport } from '../../../model/report.js';
import { closedView } from './disclosure.js';
import { element, type View } from './dom.js';
import { drawThumbnail } from './pictures.js';
import { unsearchable, view } from './view.js';
import { renderPreformatted } from './widgets.js';

/** SVG is safe to include, since a script in it cannot run inside an `<img>`. */
const IMAGE_TYPE = /^image\/(?:png|jpeg|gif|webp|avif|svg\+xml)$/;
/** Matches half of a surrogate pair by itself, for which `encodeURIComponent` would throw. */
const LONE_SURROGATE = /\p{Surrogate}/gu;
const REPLACEMENT_CHARACTER = '\ufffd';
const NO_CLASS = '';

export function renderAttachment(attachment: AttachmentReport): View {
  const { name, mediaType, encoding, content } = attachment;
  if (IMAGE_TYPE.test(mediaType)) {
    const thumbnail = unsearchable(() => drawThumbnail(dataUrlOf(attachment, mediaType), name));
    return view('figure', {}, thumbnail, view('figcaption', {}, name));
  }

  const isBinary = encoding === 'base64';
  const text = isBinary ? decodeIfText(content) : content;
  if (text === undefined) return view('a', downloadAttributesOf(attachment), name);
  const downloadLink = isBinary && unsearchable(() => element('a', downloadAttributesOf(attachment), 'Download'));
  return closedView('attachment', view('span', {}, name), () => [renderPreformatted(NO_CLASS, text), downloadLink]);
}

function dataUrlOf({ encoding, content }: AttachmentReport, mediaType: string): string {
  if (encoding === 'base64') return `data:${mediaType};base64,${content}`;
  const validText = content.replace(LONE_SURROGATE, REPLACEMENT_CHARACTER);
  return `data:${mediaType};charset=utf-8,${encodeURIComponent(validText)}`;
}

/** The attachment's own media type is not used, so that the browser saves the file and never runs it. */
function downloadAttributesOf(attachment: AttachmentReport): Record<string, string> {
  const href = dataUrlOf(attachment, 'application/octet-stream');
  return { class: 'attachment', href, download: attachment.name };
}

/** Returns `undefined` if the bytes are not valid UTF-8, or include a NUL. */
function decodeIfText(base64: string): string | undefined {
  try {
    const characters = atob(base64);
    // This quick check comes first, since the first search gets here for every video and archive in the report.
    if (characters.includes('\0')) return undefined;
    const bytes = Uint8Array.from(characters, (character) => character.charCodeAt(0));
    return new TextDecoder('utf-8', { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}

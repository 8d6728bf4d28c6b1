import type { AttachmentReport } from '../../../model/report.js';
import { disclosure, element } from './dom.js';
import { preformatted } from './evidence.js';

/** In an `img`, even an SVG can run nothing. */
const IMAGE = /^image\/(?:png|jpeg|gif|webp|avif|svg\+xml)$/;

export function attachment({ name, mediaType, encoding, content }: AttachmentReport): HTMLElement {
  const payload =
    encoding === 'base64'
      ? `;base64,${content}`
      : `;charset=utf-8,${encodeURIComponent(content.replace(/\p{Surrogate}/gu, '\ufffd'))}`;
  if (IMAGE.test(mediaType)) return picture(`data:${mediaType}${payload}`, name);
  const text = encoding === 'utf8' ? content : textIn(content);
  const download = (label: string): HTMLElement =>
    element('a', { class: 'attachment', href: `data:application/octet-stream${payload}`, download: name }, label);
  if (text === undefined) return download(name);
  return disclosure('attachment', [name], false, () => [
    preformatted('', text),
    encoding === 'base64' && download('Download'),
  ]);
}

/** `undefined` for bytes that are no text. */
function textIn(base64: string): string | undefined {
  try {
    const text = new TextDecoder('utf-8', { fatal: true }).decode(
      Uint8Array.from(atob(base64), (byte) => byte.charCodeAt(0)),
    );
    return text.includes('\0') ? undefined : text;
  } catch {
    return undefined;
  }
}

/** Its box has a fixed height, so that nothing below it moves as it loads. */
function picture(src: string, name: string): HTMLElement {
  const button = element(
    'button',
    { type: 'button', class: 'picture', 'aria-label': `Enlarge ${name}` },
    element('img', { src, alt: name }),
  );
  button.addEventListener('click', () => {
    const dialog = element(
      'dialog',
      { 'aria-label': name },
      element('button', { type: 'button', class: 'more' }, 'Close'),
      element('img', { src, alt: name }),
    );
    dialog.addEventListener('click', () => dialog.close());
    dialog.addEventListener('close', () => dialog.remove());
    document.body.appendChild(dialog).showModal();
  });
  return element('figure', {}, button, element('figcaption', {}, name));
}

// An image as a thumbnail, and the dialog that shows it enlarged.

import { element } from './dom.js';

/** How much of the window's width and height an enlarged image fills. The rest is for the dialog's frame and button. */
const SHARE_OF_WINDOW = 0.8;
const MIN_ENLARGEMENT = 1.5;

/** The style sheet fixes the height of a thumbnail, so that nothing below it moves while the image loads. */
export function drawThumbnail(src: string, name: string): HTMLElement {
  const image = element('img', { src, alt: name });
  const button = element('button', { type: 'button', class: 'picture', 'aria-label': `Enlarge ${name}` }, image);
  button.addEventListener('click', () => showEnlarged(image));
  return button;
}

/** A click anywhere in the dialog closes it. */
function showEnlarged(thumbnail: HTMLImageElement): void {
  const { src, alt } = thumbnail;
  const image = element('img', { src, alt });
  image.style.width = `${enlargedWidthOf(thumbnail)}px`;
  const closeButton = element('button', { type: 'button', class: 'more' }, 'Close');
  const dialog = element('dialog', { 'aria-label': alt }, closeButton, image);
  dialog.addEventListener('click', () => dialog.close());
  dialog.addEventListener('close', () => dialog.remove());
  document.body.append(dialog);
  dialog.showModal();
}

/**
 * An image's own size is not enough. An SVG may have no size, and an icon is smaller than its thumbnail. So the image
 * also grows to fill the window, and is always larger than the thumbnail.
 */
function enlargedWidthOf({ naturalWidth, naturalHeight, clientWidth, clientHeight }: HTMLImageElement): number {
  const hasOwnSize = naturalWidth > 0 && naturalHeight > 0;
  const aspectRatio = hasOwnSize ? naturalWidth / naturalHeight : clientWidth / clientHeight;
  const widthToFillWindow = SHARE_OF_WINDOW * Math.min(innerWidth, innerHeight * aspectRatio);
  return Math.max(naturalWidth, widthToFillWindow, MIN_ENLARGEMENT * clientWidth);
}

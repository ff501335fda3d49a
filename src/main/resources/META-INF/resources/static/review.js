// The reader's own review, beside any others.
import { all, onClick } from './dom.js';
import { edit, standing } from './edits.js';

const nameField = document.querySelector('input#reader');

/** Whether this page made the review that has no name, which then goes to the name that is typed next. */
let ownsUnnamed = false;

function readerName() {
  return nameField instanceof HTMLInputElement ? nameField.value.trim() : (standing().reader ?? '');
}

/** @param {string} name */
function hasReviewed(name) {
  return all('[data-reviewer]').some(each => each.dataset.reviewer === name);
}

function showReview() {
  document.getElementById('review')?.setAttribute('aria-pressed', String(hasReviewed(readerName())));
}

/** @type {(by: string, reviewed: () => boolean) => void} */
function mark(by, reviewed) {
  const describe = (/** @type {{reviews: {by: string, holds: boolean}[]}} */ { reviews }) =>
    reviews.some(each => each.by === by && each.holds) ? 'Marked as reviewed.' : 'No longer marked as reviewed.';
  edit('PUT', 'review', () => ({ reviewed: reviewed(), by }), describe);
}

export function followReview() {
  onClick('#review', () => {
    const by = readerName();
    ownsUnnamed = !by;
    mark(by, () => !hasReviewed(by));
  });
  if (nameField instanceof HTMLInputElement) {
    nameField.value = localStorage.getItem('reader') ?? '';
    nameField.addEventListener('keydown', event => event.key === 'Enter' && nameField.blur());
    nameField.addEventListener('change', () => {
      localStorage.setItem('reader', readerName());
      if (ownsUnnamed && readerName() && hasReviewed('')) {
        mark('', () => false);
        mark(readerName(), () => true);
        ownsUnnamed = false;
      }
      showReview();
    });
  }
  document.addEventListener('refreshed', showReview);
  showReview();
}

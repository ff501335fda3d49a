// Finding the page's elements, with their types.

/**
 * The element with this ID, which the page must have.
 * @template {Element} T
 * @param {string} id
 * @param {new () => T} type
 * @returns {T}
 */
export function element(id, type) {
  const found = document.getElementById(id);
  if (!(found instanceof type)) throw new Error(`the page has no ${type.name} #${id}`);
  return found;
}

/** @param {string} selector */
export function all(selector) {
  return [...document.querySelectorAll(selector)].filter(each => each instanceof HTMLElement);
}

/**
 * Also serves elements that a refresh brings later.
 * @param {string} selector
 * @param {(target: HTMLElement, event: MouseEvent) => unknown} action
 */
export function onClick(selector, action) {
  document.addEventListener('click', event => {
    const target = event.target instanceof Element && event.target.closest(selector);
    if (target instanceof HTMLElement) action(target, event);
  });
}

/**
 * The form is not submitted again until the action has ended, so a double click acts once.
 * @param {string} selector
 * @param {(fields: FormData, form: HTMLFormElement) => unknown} action
 */
export function onSubmit(selector, action) {
  document.addEventListener('submit', async event => {
    const form = event.target;
    if (!(form instanceof HTMLFormElement && form.matches(selector))) return;
    event.preventDefault();
    if (form.ariaBusy === 'true') return;
    form.ariaBusy = 'true';
    await action(new FormData(form), form);
    form.ariaBusy = 'false';
  });
}

// A script of its own, in old syntax, because a browser that is too old may not even parse the others.
if (!(''.toWellFormed && window.CSS && CSS.supports('color', 'light-dark(red, red)'))) {
  document.body.textContent =
    'This browser is too old for the CellOS console. It needs Chrome or Edge 123, Firefox 120 or Safari 17.5, or later.';
}

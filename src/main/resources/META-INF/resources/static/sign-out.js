// Signs out. Only XMLHttpRequest can give a browser other credentials, which is how it forgets a password.
document.getElementById('sign-out')?.addEventListener('click', () => {
  const request = new XMLHttpRequest();
  request.open('POST', '/sign-out', true, 'signed-out', 'signed-out');
  request.responseType = 'json';
  request.addEventListener('loadend', () => location.replace(request.response?.next ?? '/signed-out'));
  localStorage.removeItem('reader');
  document.body.replaceChildren();
  request.send();
});

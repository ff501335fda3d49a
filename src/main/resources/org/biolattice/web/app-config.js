// OHIF's settings when the node serves it: the node is its only data source.
// A link from the node lists one revision's series. After a save there is a newer one, so a reload lists them all.
if (performance.getEntriesByType('navigation')[0]?.type === 'reload') {
  const address = new URL(location.href);
  address.searchParams.delete('SeriesInstanceUIDs');
  history.replaceState(history.state, '', address);
}

// OHIF shows a run in one series as a volume over time, and then ignores the image that a link names.
// So the link also gives the finding's place, and such a volume is taken there, in its first phase with contrast.
(() => {
  const place = new URL(location.href).searchParams.get('placeLps')?.split(',').map(Number);
  if (!place) return;
  const watch = setInterval(() => {
    const { cornerstoneViewportService: viewports, viewportGridService: grid } = window.services ?? {};
    const viewport = viewports?.getCornerstoneViewport(grid?.getActiveViewportId());
    if (!viewport?.getImageData()) return;
    clearInterval(watch);
    const volume = viewport.getVolumeId && window.cornerstone.cache.getVolume(viewport.getVolumeId());
    if (!volume?.isDynamicVolume()) return;
    // OHIF sets its own first slice just after the volume appears.
    setTimeout(() => {
      volume.dimensionGroupNumber = 2;
      viewport.jumpToWorld(place);
      viewport.render();
    }, 1000);
  }, 250);
})();

window.config = {
  routerBasename: '/ohif',
  extensions: [],
  modes: [],
  showStudyList: true,
  maxNumberOfWebWorkers: 3,
  investigationalUseDialog: { option: 'never' },
  defaultDataSourceName: 'node',
  dataSources: [
    {
      namespace: '@ohif/extension-default.dataSourcesModule.dicomweb',
      sourceName: 'node',
      configuration: {
        friendlyName: 'Bio-Lattice',
        name: 'biolattice',
        qidoRoot: '/dicom-web',
        wadoRoot: '/dicom-web',
        qidoSupportsIncludeField: true,
        supportsFuzzyMatching: true,
        supportsWildcard: true,
        enableStudyLazyLoad: true,
        imageRendering: 'wadors',
        thumbnailRendering: 'wadors',
        omitQuotationForMultipartRequest: true,
        bulkDataURI: { enabled: true },
      },
    },
  ],
};

-- Routes each MR series to Bio-Lattice once it has stopped growing.
function OnStableSeries(seriesId, tags, metadata)
  if tags['Modality'] == 'MR' then
    RestApiPost('/modalities/biolattice/store', DumpJson({Resources = {seriesId}, Asynchronous = true}))
  end
end

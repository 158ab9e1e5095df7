description: Clear-sky cooling by water vapour and oxygen below 1 THz, the band that the bundled absorption covers.
params:
  climate: subarctic_winter
  rays: 48
steps:
  - atmospheric_fieldStandard: { name: $climate }
  - atmospheric_fieldRegrid: { altitude: { from: 0, to: 30 km, step: 500 m } }
  - surface_fieldEllipsoid: { model: GEOID_SPHERE, temperature: 257 K }
  - set:
      frequency_grid: { from: 1 GHz, to: 1000 GHz, points: 4000 }
      # For the whole infrared, read a HITRAN file and add absorption_coefficientAddLines here.
      absorption_agenda: pwr98
      ray_path_observer_agenda: geometric
      spectral_flux_agenda: emission
  - ray_path_observersFieldProfilePseudo2D:
      { latitude: 65, longitude: 0, nup: $rays, nlimb: $rays, ndown: $rays }
  - band_fluxFromAgenda
  - heating_rateFromBandFlux
  - Print: { variables: [band_flux, heating_rate] }
  - Plot: { variables: [band_flux, heating_rate], file: cooling-rates.png }

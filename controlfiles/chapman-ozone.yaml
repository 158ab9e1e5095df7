description: An ozone layer grown from pure air by Chapman's chemistry, and the ultraviolet that it sends back to space.
params:
  sun_zenith: 60
  eddy_diffusion: 0.3 m2/s
steps:
  - atmospheric_fieldStandard: { name: us_standard }
  - atmospheric_fieldRegrid: { altitude: { from: 0, to: 120 km, step: 2 km } }
  - surface_fieldEllipsoid: { model: WGS84 }
  - sunFromAngles: { zenith: $sun_zenith }
  - photolysis_gridEarth
  - photolysis_cross_sectionsEarth: { species: [O2, O3] }
  - set:
      surface_reflection: { type: lambertian, albedo: 0.1 }
      actinic_flux_agenda: two_stream

  - mechanismRead: { file: data/chapman.yaml }
  # The air above the column absorbs the far ultraviolet, which the top level would otherwise take alone.
  - chemical_stateFromAtmosphere: { altitude: { from: 0, to: 100 km, step: 2 km }, vmr: { O3: 0 } }
  - chemical_stateIntegrateColumn:
      times: { from: 1 h, to: 3 year, points: 10, spacing: log }
      fixed: O2
      eddy_diffusion: $eddy_diffusion
      background_gas: N2 # near the top, molecular diffusion far outruns these eddies
      air_molar_mass: 29 g/mol
      lower_boundary: { O3: { velocity: 0.1 cm/s } }
      upper_boundary: { O: { number_density: 4e11 cm-3 } } # from the thermosphere
      update_photolysis: true # the growing layer shades the air below it
  - Plot: { variables: [chemical_history], file: chapman-ozone.png }

  - atmospheric_fieldUpdateFromChemistry
  - set:
      frequency_grid: { from: 260 nm, to: 340 nm, step: 0.5 nm }
      absorption_agenda: uv_visible
      spectral_radiance_agenda:
        - scattering_mediumFromAgenda
        - spectral_radianceDiscreteOrdinates: { polarised: true, streams: 8 }
      ray_path_observers: [{ pos: [800 km, 0, 0], los: [180, 0] }]
  - spectral_radianceFromAgenda
  - spectral_radianceConvert: { quantity: radiance_per_wavelength }
  - Plot: { variables: [spectral_radiance], file: chapman-radiance.png }

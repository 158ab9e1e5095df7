description: Ozone from sunlight that is scattered in the limb, with ultraviolet doublets and a visible triplet.
params:
  climate: midlatitude_winter
  solar_zenith: 60
  noise: 0.3 %
  seed: 1

steps:
  - surface_fieldEllipsoid: { model: WGS84 }
  - set:
      absorption_agenda: uv_visible
      surface_reflection: { type: lambertian, albedo: 0.3 }
      # A real instrument needs polarised: true, which changes these radiances by about 1.5 %.
      spectral_radiance_agenda:
        [scattering_mediumFromAgenda, spectral_radianceLimbMultipleScatter: { polarised: false }]
  - sunFromAngles: { zenith: $solar_zenith, azimuth: 90 }

  # The instrument looks north at tangent points near the equator.
  - ray_path_observersTangentAltitude:
      pos: [600 km, -23, 0]
      tangent_altitude: { from: 12 km, to: 66 km, step: 1.5 km }
  - measurement_sensorInit:
      { frequency_grid: [675 nm, 602 nm, 544 nm, 350 nm, 315 nm, 302 nm, 292 nm] }

  # The measurement, simulated on levels 250 m apart
  - atmospheric_fieldStandard: { name: $climate }
  - atmospheric_fieldRegrid: { altitude: { from: 0 km, to: 100 km, step: 250 m } }
  - measurement_vectorFromSensor
  - measurement_covarianceDetector: { relative: $noise }
  - measurement_vectorAddNoise: { seed: $seed }
  - radiance_setFromMeasurement
  - WriteRadianceSet: { file: limb-scatter-radiances.nc }

  # Ratios are fitted. Those between altitudes cancel the calibration, and those between
  # wavelengths cancel most of the scattering by air.
  - measurement_transformsAddNormalisation: { tangent_altitude_range: [61 km, 66 km] }
  - measurement_transformsAddTriplets:
      triplets:
        - { absorbed: 602 nm, reference: [544 nm, 675 nm], tangent_altitude_range: [12 km, 36 km] }
        - { absorbed: 315 nm, reference: 350 nm, tangent_altitude_range: [32 km, 44 km] }
        - { absorbed: 302 nm, reference: 350 nm, tangent_altitude_range: [41 km, 53 km] }
        - { absorbed: 292 nm, reference: 350 nm, tangent_altitude_range: [48 km, 60 km] }

  # The retrieval, on coarser levels, from a prior that is the same at every level
  - atmospheric_fieldRegrid: { altitude: { from: 0 km, to: 100 km, step: 1 km } }
  - atmospheric_fieldSetSpecies: { species: O3, vmr: 2 ppmv }
  - retrieval_targetsAddSpecies:
      species: O3
      altitude: { from: 10 km, to: 70 km, step: 2 km }
      representation: log
      sigma: 100 %
      correlation_length: 6 km
  - retrievalRodgers
  - atmospheric_fieldStandard: { name: $climate, out: { atmospheric_field: truth } }
  - retrievalAddTruth: { truth: $truth }

  - WriteNetCDF: { variables: retrieval, file: limb-scatter-ozone.nc }
  - Plot: { variables: retrieval, file: limb-scatter-ozone.png }

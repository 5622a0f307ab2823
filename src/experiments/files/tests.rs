use super::*;
use crate::synthetic::Scatter;

const CLEAN: &str =
    "# Gr_x = 1.55e10\ny (mm),T (°C),U (m/s)\n0.5,66.25,0.0625\n1.25,60.5,0.25\n12,35,0.5\n1250.5,26,-0.001\n";

fn read(text: &str, settings: &[&str]) -> anyhow::Result<Experiment> {
    let stated = Stated::from_arguments(&settings.iter().map(|&text| text.to_owned()).collect::<Vec<_>>())?;
    Ok(Experiment::from_bytes("file", text.as_bytes(), &stated, &Target::default(), &mut drop)?.remove(0))
}

/// All that bears on the result.
fn meaning(experiment: &Experiment) -> String {
    let columns = |profile: &Profile| {
        format!("{:?}", profile.columns().map(|(holds, _, unit, values)| (holds, unit, values)).collect::<Vec<_>>())
    };
    experiment.profiles.iter().map(|profile| format!("{:?} {}\n", profile.station(), columns(profile))).collect()
}

#[test]
fn a_clean_file_is_read_rightly() {
    assert_eq!(
        meaning(&read(CLEAN, &[]).unwrap()),
        "Some(GrashofX(15500000000.0)) [(Distance, Metric(0.001), [0.5, 1.25, 12.0, 1250.5]), \
         (Temperature, Degrees(0.0), [66.25, 60.5, 35.0, 26.0]), (Velocity, Metric(1.0), [0.0625, 0.25, 0.5, -0.001])]\n"
    );
}

#[test]
fn ordinary_ways_of_saving_it_mean_the_same() {
    let quoted: String = CLEAN.lines().map(|line| format!("\"{}\"\n", line.replace(',', "\",\""))).collect();
    let semicolons = CLEAN.replace(',', ";");
    let variants = [
        semicolons.replace('.', ","),
        semicolons.replace('.', ",").replace("1250", "1.250"),
        semicolons.replace("1250", "1,250"),
        semicolons.replace('\n', ";;\n;;;;\n"),
        format!("sep=;\n{semicolons}"),
        CLEAN.replace(',', "\t").replace('.', ","),
        CLEAN.replace(',', "   "),
        CLEAN.replace(',', " ").replace('.', ","),
        CLEAN.replace(',', " , "),
        CLEAN.replace(',', " | "),
        CLEAN.replace(',', "\t").replace('(', "（").replace(')', "）").replace('5', "５"),
        CLEAN.to_uppercase(),
        CLEAN.to_lowercase(),
        CLEAN.replace('\n', "\n\n"),
        CLEAN.replace('-', "−"),
        CLEAN.replace('°', "?"),
        CLEAN.replace("0.0625", "6.25D-02").replace("0.25", ".25E+00"),
        CLEAN.replace("1.55e10", "1.55×10¹⁰"),
        CLEAN.replace("# Gr_x = ", "Grx,"),
        CLEAN.replace("= 1.55e10", "1.55 E10"),
        CLEAN.replace("\ny (mm)", "\n# y (mm)"),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "Y,Temperature,Velocity\n[mm],deg C,m/s"),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "y_mm,T_C,U [m s-1]"),
        CLEAN.replace("\n12,", "\n# the probe was cleaned\n12,"),
        CLEAN.replace("\n12,", "\ny (mm),T (°C),U (m/s)\n12,"),
        CLEAN.replace(",0.5\n", ",0.5  # repeated\n"),
        format!(
            "Run 7, 12 March 1998\n*****\n1988 was the first series; y and T are means, and so is U.\n{CLEAN}End of data, 4 rows\n"
        ),
        CLEAN.replace("Gr_x = 1.55e10", r"$Gr_{x} = 1.55\times10^{10}$").replace("T (°C)", r"$\overline{T}$ ($^{\circ}$C)"),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "# col 1: y (mm)\n# col 2 = T (°C), the mean\n# col 3: velocity, U (m/s)"),
        CLEAN.replace("Gr_x = 1.55e10", r"{\rm Gr}_{\rm x}\ =\ 1.55{\times}10^{10}"),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "1: y, from the wall (mm)\n2: T, in °C\n3: U, the mean velocity, in m/s"),
        format!("Variables = means, at one station\n{CLEAN}"),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "(1) y (mm) (2) T (°C) (3) U (m/s)"),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "1. y (mm)\n2. T (°C)\n3. U (m/s)").replace(',', " "),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "Y [ mm ],Static Temperature [ C ],Probe 2: Velocity[i] (m/s)"),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "VARIABLES = \"y (mm)\"\n\"T (°C)\"\n\"U (m/s)\"\nZONE T=\"a\"\n I=4\n DT=(SINGLE SINGLE SINGLE)"),
        CLEAN.replace("y (mm),T (°C),U (m/s)", "variables=y(mm) T(C) U(m/s) zone").replace(",0.", "\n0.").replace(",-", "\n-"),
        "TITLE = \"Gr_x = 1.55e10\"\nVARIABLES = y(mm), T(C), U(m/s)\nZONE I=4, DATAPACKING=BLOCK\n0.5 1.25 12\n1250.5 66.25 60.5\n\
         35 26 0.0625\n0.25 1*0.5 -0.001\n"
            .to_owned(),
        quoted.replace('.', ","),
        quoted,
    ];
    let clean = meaning(&read(CLEAN, &[]).unwrap());
    for variant in variants {
        assert_eq!(
            read(&variant, &[]).map(|experiment| meaning(&experiment)).map_err(|error| format!("{error:#}")),
            Ok(clean.clone()),
            "{variant}"
        );
    }
    let headless = CLEAN.lines().skip(2).collect::<Vec<_>>().join("\n");
    assert_eq!(meaning(&read(&headless, &["columns=y(mm),T(C),U(m/s)", "grashof_x=1.55e10"]).unwrap()), clean);
}

#[test]
fn every_common_encoding_means_the_same() {
    let text = format!("# Опыт на вертикальной пластине, профиль температуры\n{CLEAN}").replace('\n', "\r\n");
    let utf16 = |bytes: fn(u16) -> [u8; 2], mark: &str| {
        format!("{mark}{text}").encode_utf16().flat_map(bytes).collect::<Vec<u8>>()
    };
    let encodings = [
        format!("\u{feff}{text}").into_bytes(),
        text.replace("\r\n", "\r").into_bytes(),
        utf16(u16::to_le_bytes, "\u{feff}"),
        utf16(u16::to_be_bytes, "\u{feff}"),
        utf16(u16::to_le_bytes, ""),
        encoding_rs::WINDOWS_1251.encode(&text).0.into_owned(),
        encoding_rs::IBM866.encode(&text).0.into_owned(),
        encoding_rs::WINDOWS_1252.encode(CLEAN).0.into_owned(),
        encoding_rs::MACINTOSH.encode(CLEAN).0.into_owned(),
        encoding_rs::SHIFT_JIS.encode(CLEAN).0.into_owned(),
    ];
    for bytes in encodings {
        assert_eq!(
            meaning(&read(&crate::text::decode(&bytes).unwrap(), &[]).unwrap()),
            meaning(&read(CLEAN, &[]).unwrap())
        );
    }
}

#[test]
fn what_is_ambiguous_or_faulty_is_refused_with_its_cause() {
    for (text, cause) in [
        ("y\tU\n1,250\t2,500\n3,125\t4,750", "decimals or thousands"),
        ("y,theta\n0,5,0,9\n1,5,0,7", "semicolons"),
        ("1 0.9\n2 0.8", "columns="),
        ("y {mm}\ttheta {-}\n1\t0.9\n2\t0.8", "columns="),
        ("y (mm) T (C)\n1 60 0.5 0.1\n2 50 0.4 0.1", "2 headings"),
        ("y,T\n1,60.5\n2,50", "no scaled temperature"),
        ("y,T (K)\n1,330\n2,320", "\"y\" has no unit while"),
        ("y (in),theta\n1,0.9\n2,0.8", "the unit \"in\""),
        ("y,theta,theta\n1,0.9,0.8", "the same quantity"),
        ("y,theta\n1,0.9\n2,O.8\n3,0.7", "line 3: \"O.8\""),
        ("y,theta\n1,0.9\nl.5,0.8\n3,0.7", "line 3"),
        ("y;theta\n1,5;0,9\n2,5;0,8\n3.5;0.7", "line 4"),
        ("y theta U\n1 0.9 3\n2 0.8\n3 0.7 5", "line 3 has 2 values for 3 columns"),
        ("Gr = 1e10\ny,theta\n1,0.9", "whether it is Gr_x or Gr_δ"),
        ("Gr_x = 1e10 to 2e10\ny,theta\n1,0.9", "not one plain value"),
        ("Gr_x = 1e10\nGr_x = 2e10\ny,theta\n1,0.9", "several Grashof numbers"),
        ("no numbers", "no rows"),
        ("x (m),y (mm),theta\n1,1,0.9\n2,1,0.8", "several stations"),
        ("Gr_delta = 25,000\ny,theta\n1,0.9", "not one plain value"),
        ("y,theta\n1,0.9\nGr_x = 1e10\ny,theta\n1,0.8\nGr_x = 2e10", "below the last block"),
        ("y,theta,Gr\n1,0.9,1e10", "Head it Gr_x"),
        ("y,U,Urms\nmm,m/s,%\n1,0.2,10", "the unit \"%\""),
        ("y,theta,U\nin,-,ft/s\n1,0.9,2", "the unit \"in\""),
        ("x theta\n2 0.9\n2 0.8\n2 0.7", "never changes"),
        ("y U\n1 2\n2 -999", "missing value"),
        ("y U\n1 2\n2 abc\n3 4", "line 3"),
        ("y+ U\n1 0.05\n2 0.1", "\"U\" has no unit while"),
        ("y+ u'u'\n10 0.02\n20 0.01", "uu+"),
        ("y U_x U_y\n1 0.01 3\n2 0.02 4", "along=x or y"),
        ("y U_x U_z\n1 2 3\n2 3 4", "along=x or z"),
        ("log(y+) u+\n2 15\n3 20", "base"),
        ("VARIABLES = y U\nZONE I=3\n1 2\n2 3", "4 values"),
        ("VARIABLES = y U\nZONE I=3\n1 2 3\n2 3 4", "DATAPACKING"),
        ("VARIABLES = y U\n9999999999*1", "values"),
        ("case,y,U\na,1,2\nb,1,3\na,2,3\nb,2,4", "\"case\" changes"),
        ("Gr_x = 25 000\ny,theta\n1,0.9", "not one plain value"),
        ("y+ V+\n1 0.1\n2 0.2", "no headings"),
    ] {
        let message = format!("{:#}", read(text, &[]).err().unwrap_or_else(|| panic!("accepted: {text}")));
        assert!(message.contains(cause), "{text}\n{message}");
    }
    assert!(meaning(&read("y\tU\n1,250\t2,500", &["decimal=comma"]).unwrap()).contains("[1.25]"));
    assert!(read(CLEAN, &["grashof=3"]).is_err());
}

#[test]
fn each_station_is_a_profile_and_missing_values_stay_missing() {
    let expected = "Some(GrashofX(10000000000.0)) [(Distance, Wall, [1.0, 2.0]), (Velocity, Wall, [1.0, NaN])]\n\
                    Some(GrashofX(20000000000.0)) [(Distance, Wall, [1.5]), (Velocity, Wall, [1.4])]\n";
    assert_eq!(
        meaning(&read("BANNER\nGRX= 0.1E+11\n  Y+  U+\n 1.0 1.0\n 2.0 ****\n\nGRX= 0.2E+11\n 1.5 1.4\n", &[]).unwrap()),
        expected
    );
    let listed = read("y+,U+,Gr_x\n1,1,1e10\n2,,\n1.5,1.4,2e10\n", &[]).unwrap();
    assert_eq!(
        listed.profiles.iter().map(Profile::station).collect::<Vec<_>>(),
        [1e10, 2e10].map(|value| Some(Station::GrashofX(value)))
    );
}

#[test]
fn a_distance_that_starts_again_begins_a_profile_and_one_in_no_order_does_not() {
    for (distances, profiles) in
        [("1 2 5 1 3 9 2 4 6", 3), ("9 5 1 8 4 2", 2), ("1 2 5 9 5 2 1", 1), ("5 1 9 2 7 3", 1), ("1 2 5 9 1", 1)]
    {
        let rows: String = distances.split(' ').map(|y| format!("{y} 0.5\n")).collect();
        assert_eq!(read(&format!("y theta\n{rows}"), &[]).unwrap().profiles.len(), profiles, "{distances}");
    }
    for second in ["# case B\n9 1\n5 1\n1 1", "\n7 1\n8 1\n12 1"] {
        assert_eq!(read(&format!("y U\n1 1\n2 1\n5 1\n9 1\n{second}"), &[]).unwrap().profiles.len(), 2, "{second}");
    }
}

#[test]
fn only_the_columns_of_the_profile_are_used() {
    for (text, used) in [
        ("Column 1: y+ (=180*y)\nColumn 2: <u>\nColumn 3: rms(u)  (=sqrt(<u'u'>)\n1 1 0.3\n12 9 2.6", "y+ <u> rms(u)"),
        ("Points_1,vel_0,vel_1,yplus\n.1,1,0,9\n.2,2,0,0\n.3,3,0,0\n.4,4,0,0", "Points_1 vel_0"),
        ("X vBar urms vrms (TBar-Tc)/DeltaT\n1 2 3 4 0.5\n2 3 4 5 0.4", "X (TBar-Tc)/DeltaT vBar vrms urms"),
        ("y+ umed u3 vmed\n1 1 7 0\n2 2 8 0", "y+ umed"),
        ("y+,U+,Uncertainty: u_rms+\n1,1,0.1\n2,2,0.1", "y+ U+"),
        ("1: y+\n2: U+\n3: u+, r.m.s. of that\n1 1 0.1\n2 2 0.1", "y+ U+"),
        ("y U1 U2 U3\n1 5 0.1 0\n2 6 0.1 0", "y U1"),
        (
            "(title \"a\")\n(labels \"Position\" \"X Velocity\")\n((xy/key/label \"b\")\n1\t2\n2\t3\n)",
            "Position (m) X Velocity (m/s)",
        ),
    ] {
        let experiment = read(text, &[]).unwrap();
        assert_eq!(experiment.profiles[0].columns().map(|column| column.1).collect::<Vec<_>>().join(" "), used);
    }
}

#[test]
fn a_block_under_other_headings_does_not_borrow_the_last_ones() {
    for text in [
        "y theta U\n1 0.9 2\nReynolds stresses\ny uv vt\n1 0.1 0.2",
        "y+,U+\n1,1\ny+,uv\n1,0.1",
        "y+,U+\n1,1\n# y+,uv\n# -,-\n1,0.1",
    ] {
        let experiment = read(text, &[]).unwrap();
        assert_eq!((experiment.profiles.len(), experiment.skipped_lines.len()), (1, 1), "{text}");
    }
}

#[test]
fn temperatures_in_prose_may_be_on_any_scale() {
    for prose in ["Tw = 60, Tinf = 20", "Tw = 333.15 K; Ta = 293.15K", "T_w (°F) = 140, ambient temperature: 68 °F"] {
        let fluid = read(&format!("{prose}\n{CLEAN}"), &[]).unwrap().profiles[0].fluid(None, 0.71).unwrap().unwrap();
        assert!(
            (fluid.wall_temperature - 60.0).abs() < 1e-9 && (fluid.ambient_temperature - 20.0).abs() < 1e-9,
            "{prose}"
        );
    }
}

#[test]
fn mangled_files_never_panic() {
    let mut scatter = Scatter::new(11);
    let mut accepted = 0;
    for _ in 0..3000 {
        let text = crate::text::decode(&scatter.mangle(CLEAN)).unwrap_or_default();
        accepted += usize::from(read(&text, &[]).is_ok());
    }
    assert!((100..2900).contains(&accepted), "{accepted}: the mangling tests nothing");
}

/// Betts and Bokhari's measurements, and Spalart's and Kim, Moin and Moser's simulations, as published.
#[test]
#[ignore = "needs other people's data; scripts/validate readers runs it"]
fn published_files_are_read() {
    let public = std::path::PathBuf::from(std::env::var_os("PUBLIC_DATA").expect("PUBLIC_DATA names their folder"));
    let open = |name: &str| read(&std::fs::read_to_string(public.join(name)).unwrap(), &[]);
    let first = |name: &str| meaning(&open(name).unwrap());
    assert!(first("betts-bokhari/mt_z0_50_lo.dat").contains("(Temperature, Degrees(0.0), [15.62, 15.94,"));
    for entry in std::fs::read_dir(public.join("betts-bokhari")).unwrap() {
        let path = entry.unwrap().path();
        let rows = std::fs::read_to_string(&path)
            .unwrap()
            .lines()
            .filter(|line| !line.starts_with('#') && !line.trim().is_empty())
            .count();
        let profiles = open(path.to_str().unwrap()).unwrap().profiles;
        assert_eq!(profiles.iter().flat_map(Profile::columns).map(|column| column.3.len()).sum::<usize>(), 2 * rows);
    }
    let simulations = first("spalart/simul1.dat");
    assert_eq!(simulations.lines().count(), 5, "two channels and three boundary layers");
    assert!(
        simulations.contains("(Distance, Wall, [0.23066, 0.56729,")
            && simulations.contains("(Velocity, Wall, [0.23072, 0.56743,")
    );
    // Only its prose says that Umean is in wall units.
    assert!(first("moser-kim-mansour/chan180.means").contains("(Velocity, Wall, [0.0, 0.053639,"));
    assert!(
        first("moser-kim-mansour/chan180.reystress")
            .contains(&format!("(NormalRms, Wall, [{:?},", 3.3491e-29_f64.sqrt()))
    );
}

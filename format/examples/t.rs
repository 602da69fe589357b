use escalier_engine::*; use escalier_format::*;
fn main(){ let a:Vec<String>=std::env::args().collect(); let t=std::time::Instant::now();
 let env=|k:&str|std::env::var(k).ok();
 let threads=env("T").map_or(1,|v|v.parse().unwrap());
 if threads>1 {rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global().unwrap();}
 let isa=env("K").map(|k|escalier_matrix::Isa::available().into_iter().find(|i|i.name()==k).unwrap());
 let run=Run::new(Settings{threads:Some(threads),isa,verify:env("VER").map_or(Verify::Modular,|v|v.parse().unwrap()),..Default::default()}); let cx=run.context();
 let s=read_system(cx,&std::fs::read(&a[1]).unwrap(),&Request{characteristic:env("P").map(|v|v.parse().unwrap()),..Default::default()}).unwrap();
 let b=groebner::groebner(cx,&s.space,&s.polynomials,Default::default()).unwrap(); let t1=t.elapsed();
 let p:Vec<_>=b.polynomials.iter().collect();
 let _=std::fs::remove_file("/tmp/w/o"); let t2=std::time::Instant::now();
 Document{names:&s.names,space:&s.space,polynomials:&p,certainty:None,leading:false}.write(cx,env("F").map_or(Format::Msolve,|f|f.parse().unwrap()),&mut std::fs::File::create("/tmp/w/o").unwrap()).unwrap();
 let st=run.take_statistics();
 if env("V").is_some(){for m in &st.matrices{println!("deg {} pairs {} {}x{} nnz {} rank {} {} {:.1?}",m.degree,m.pairs,m.rows,m.columns,m.entries,m.rank,if m.sparse{"S"}else{"B"},m.time)}}
 let hwm=std::fs::read_to_string("/proc/self/status").unwrap().lines().find(|l|l.starts_with("VmHWM")).unwrap().split_whitespace().nth(1).unwrap().parse::<u64>().unwrap()>>10;
 print!("{:20} n={:5} {:6.3}s {:4}M out {:.3}",a[1].rsplit('/').next().unwrap(),p.len(),(t1+t2.elapsed()).as_secs_f64(),hwm,t2.elapsed().as_secs_f64());
 for (p,d) in &st.phases{print!(" {} {:.3}",&p.to_string()[..4],d.as_secs_f64())} println!(" p={}",st.primes); std::process::exit(0)}

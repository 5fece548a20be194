"""Portuguese for each note."""

from pandas_epi.result import notes

NOTES = {
    notes.UNGROUPED: "Pessoas sem grupo por falta de {columns:or}: {count:,}.",
    notes.LEVELS_LEFT_OUT: "Pessoas excluídas porque o desfecho é {levels:or}: {count:,}.",
    notes.PAIRS_LEFT_OUT: "Pares excluídos porque {column:name} é {levels:or}: {count:,}.",
    notes.STRATA_SKIPPED: "Estratos ignorados por falta de informação: {count:,}.",
    notes.NO_PEOPLE: "Não estimável: ninguém tem dados completos.",
    notes.EMPTY_ARM: "Não estimável: um dos dois grupos de exposição está vazio.",
    notes.NO_EVENTS: "Não estimável: não há eventos.",
    notes.ONLY_EVENTS: "Não estimável: todos têm o evento.",
    notes.NO_INFORMATIVE_STRATUM: "Não estimável: nenhum estrato tem informação sobre esta comparação.",
    notes.NO_VARIATION: "Sem teste: a exposição ou o desfecho tem um só nível.",
    notes.NO_VARIATION_IN_STRATA: "Sem teste: em cada estrato, a exposição ou o desfecho tem um só nível.",
    notes.NEYMAN_ZERO_CELL: "Sem teste: o χ² de Neyman divide por uma casela vazia; o de Pearson, não.",
    notes.NOT_COMPARABLE: "Sem teste para {column:name}: não varia, ou um grupo tem poucos valores.",
    notes.EQUAL_SCORES: "Sem teste: os níveis com informação têm todos o mesmo escore.",
    notes.ONE_STRATUM: "Sem teste entre estratos: menos de dois estratos têm informação.",
    notes.EXTREME_COMMON_EFFECT: "Sem teste entre estratos: o efeito comum é zero ou infinito.",
    notes.WOOLF_TEST_UNDEFINED: ("Sem teste: uma casela nula deixa indefinidos os pesos de Woolf."),
    notes.PARTITION_UNDEFINED: ("Sem teste: uma casela nula deixa indefinido um logaritmo."),
    notes.MEAN_UNDEFINED: ("Não estimável: uma casela nula deixa esta média indefinida."),
    notes.DELTA_METHOD_UNDEFINED: "Caselas nulas deixam indefinido o intervalo pelo método delta.",
    notes.UNINFORMATIVE_PAIR: "Não estimável: um dos dois estratos tem uma linha ou coluna vazia.",
    notes.BOTH_EXTREME: "Não estimável: as duas razões de chances são zero, ou as duas são infinitas.",
    notes.NO_DISCORDANT_PAIRS: "Não estimável: não há pares discordantes.",
    notes.ONE_CATEGORY: "Não estimável: as classificações não permitem discordância ao acaso.",
    notes.NO_KAPPA_VARIANCE: (
        "Sem intervalo: o erro padrão é zero, como na concordância perfeita ou com avaliador constante."
    ),
    notes.NO_TIME: "Não estimável: não há pessoa-tempo.",
    notes.NONE_EXPECTED: "Não estimável: nenhum evento é esperado.",
    notes.TOO_FEW_PERIODS: "Não estimável: poucos períodos têm dados para esta tendência.",
    notes.NO_FINITE_TREND: (
        "Não estimável: os eventos, ou os períodos com dados, deixam parte desta tendência indeterminada."
    ),
    notes.EXACT_TREND: "Sem intervalo: todos os períodos estão exatamente sobre a tendência ajustada.",
    notes.FEW_EVENTS_IN_SERIES: "Sem intervalo: a série não tem eventos suficientes.",
    notes.LITTLE_SCATTER: (
        "Os períodos variam muito menos do que o esperado pelo acaso, por isso os limites usam a variância amostral."
    ),
    notes.INCOMPLETE_PERIODS: "Períodos excluídos por terem vazio algum estrato do padrão: {count:,}.",
    notes.POISSON_FOR_ZERO: "Um período não tem eventos, por isso a tendência é ajustada às contagens.",
    notes.POISSON_FOR_ALL: "Todos têm o evento em um período, por isso a tendência é ajustada às contagens.",
    notes.GAPS_IN_SERIES: "Períodos sem dados, tratados como lacunas e não como zeros: {count:,}.",
    notes.PERIODS_IN_YEAR: "Um ano corresponde a um intervalo de {number:g} em {column:name}.",
    notes.AUTOCORRELATED: (
        "Os resíduos de períodos vizinhos são correlacionados, por isso os limites podem ser estreitos "
        "demais."
    ),
    notes.SHORT_SERIES: (
        "A série é curta para estimar sua autocorrelação, por isso os limites podem ser estreitos demais."
    ),
    notes.LOW_COUNTS: (
        "Alguns períodos têm menos de 5 eventos esperados, por isso a tendência e seus limites podem ser "
        "inexatos."
    ),
    notes.UNCLEAR_JOINPOINT: (
        "Os dados não localizam com clareza um ponto de inflexão, por isso os limites dos segmentos podem ser"
        " estreitos demais."
    ),
    notes.CHOSEN_JOINPOINTS: (
        "Os limites tomam o número de pontos de inflexão como conhecido, e uma pequena mudança de inclinação "
        "pode passar despercebida."
    ),
    notes.LACKS_STRATA: "Não estimável, pois o grupo está vazio em alguns estratos do padrão: {count:,}.",
    notes.NO_ONE_TO_COUNT: "Não estimável: o denominador é zero.",
    notes.CONSTANT_TERM: "Não estimável: o termo não varia, ou este nível ou a referência está vazio.",
    notes.CONSTANT_IN_SETS: "Não estimável: o termo não varia em nenhum conjunto pareado com informação.",
    notes.COLLINEAR: "Não estimável: colinear com {terms:and}.",
    notes.ABSORBS: "A estimativa não se distingue do efeito de {terms:and}, que é colinear com ela.",
    notes.SEPARATED: (
        "Separação: o termo prediz alguns desfechos perfeitamente, e a estimativa é zero ou infinita."
    ),
    notes.UNDETERMINED: "Não estimável: a separação deixa este coeficiente indeterminado.",
    notes.NO_ROBUST_VARIANCE: "Sem intervalo: a variância robusta é zero, ou há um só conglomerado.",
    notes.NOT_CONVERGED: "O ajuste não convergiu, e estes números podem estar errados.",
    notes.CONTRAST_UNKNOWN: "Não estimável: o contraste envolve um termo colinear ou separado.",
    notes.OUTSIDE_DATA: "Sem estimativa: este valor está fora do intervalo observado nas pessoas analisadas.",
    notes.REFERENCE_OUTSIDE_DATA: (
        "Sem estimativas: a referência está fora do intervalo observado nas pessoas analisadas aqui."
    ),
    notes.CURVE_UNDETERMINED: (
        "Não estimável: a curva quase separa os desfechos, e os dados não sustentam tantos nós."
    ),
    notes.TERMS_UNTESTABLE: "Sem teste: os termos são colineares ou separados, ou há poucos conglomerados.",
    notes.FULL_LEVERAGE: (
        "O padrão determina sozinho um coeficiente, e sua retirada não tem efeito de um passo."
    ),
    notes.SPARSE_PATTERNS: "Sem valor de p: com menos eventos que padrões, a estatística está longe do χ².",
    notes.NO_RESIDUAL_DOF: (
        "Sem teste: há poucos valores ajustados distintos para restar um grau de liberdade."
    ),
    notes.NOT_NESTED: "Sem teste: não se sabe se este modelo ou o anterior contém o outro; compare o AIC.",
    notes.OTHER_PATTERNS: "A deviance refere-se a outros padrões de covariáveis e não é comparável.",
    notes.EXACT_INSTEAD: (
        "Uma casela nula deixa indefinido o intervalo usual, e por isso usa-se o método exato."
    ),
    notes.SCORE_INSTEAD: (
        "Uma casela nula deixa indefinido o intervalo usual, e por isso usa-se o método de escore."
    ),
    notes.LIKELIHOOD_RATIO_INSTEAD: (
        "Uma casela nula deixa indefinido o teste de Woolf, e por isso usa-se a razão de verossimilhanças."
    ),
    notes.WALD_TEST: (
        "O valor de p é de um teste de Wald, pois a hipótese nula não é a de ausência de efeito."
    ),
    notes.HALF_ADDED: "Somou-se 0,5 às quatro caselas.",
    notes.TRUNCATED: "Um limite foi truncado na fronteira dos valores possíveis.",
    notes.SIMULATED: "Simulado a partir de {draws:,} tabelas, fixando {fixed:margins}.",
    notes.SMALL_STRATA: "Com estratos tão pequenos a estimativa é viesada; a de Mantel–Haenszel não é.",
    notes.INDIRECT: "A estimativa indireta é viesada em direção a 1, e por isso não tem intervalo.",
    notes.ZELEN_ASYMPTOTIC: "Este teste só é válido quando a razão de chances comum é 1.",
    notes.NO_SHARED_CATEGORY: "Os dois avaliadores não têm categoria em comum.",
    notes.NONCOLLAPSIBLE: (
        "A razão de chances de um desfecho comum pode mudar com o ajuste sem haver confundimento."
    ),
    notes.READING: (
        "Lida como modificadora se a homogeneidade tem p < {alpha:g}, senão como confundidora se o ajuste "
        "muda a estimativa em {change:g}% ou mais; isto descreve os dados e não é prova causal."
    ),
    notes.AT_OVERALL: "Pela regra de Bayes, supondo uma frequência global de {percent:.10g}%.",
    notes.ONE_SIDED: "Sem eventos, o intervalo é unilateral, de {percent:.10g}%.",
    notes.REPEAT_EVENTS: ("O desfecho é lido como contagem de eventos."),
    notes.ODDS_AS_RISK: "A razão de chances substitui o risco relativo, o que exige um desfecho raro.",
    notes.SAMPLE_AS_POPULATION: "A proporção de casos expostos na amostra é tomada como a da população.",
    notes.THROUGH_INFINITY: (
        "O intervalo da diferença contém 0, e por isso este passa pelo infinito até o efeito oposto."
    ),
    notes.PERSON_TIME_NEEDED: "Com taxas, o número necessário está em unidades de pessoa-tempo.",
    notes.PROTECTIVE: (
        "Uma exposição isolada reduz o risco, mas esta medida destina-se a exposições nocivas."
    ),
    notes.NEGATIVE_INDEX: "Sem intervalo: o índice é negativo e não tem logaritmo.",
    notes.INTERACTION_TERM: (
        "A estimativa de uma interação é uma razão de razões, e seus efeitos principais valem com o outro"
        " fator em 0 ou na referência."
    ),
    notes.SPLINE_BASIS: ("Um dos coeficientes de uma curva, que sozinho não é um efeito."),
    notes.WITHIN_INTERACTION: (
        "Uma interação com este termo permanece no modelo, e o teste só vale com o outro fator em 0 ou na"
        " referência."
    ),
    notes.UNKNOWN_IS_A_LEVEL: (
        "Níveis que podem significar ignorado ({levels:and}) não contam como faltantes em {column:name}."
    ),
    notes.REDUNDANT_PREDICTORS: (
        "Alguns modelos de imputação deixaram de fora, no todo ou em parte, {columns:and}, por constância ou "
        "colinearidade com outros preditores."
    ),
    notes.PERFECT_PREDICTION: (
        "Alguns níveis de {columns:and} foram preditos perfeitamente, e por isso a imputação acrescentou "
        "pseudo-observações ponderadas."
    ),
    notes.ONE_OBSERVED_VALUE: (
        "Só um valor de {columns:and} foi observado, no total ou em um grupo, e todos os valores faltantes receberam "
        "esse valor; por isso, os limites são estreitos demais."
    ),
    notes.NEVER_OBSERVED: (
        "Nenhum valor de {columns:and} foi observado onde {level}; o que foi imputado ali baseia-se apenas em outras "
        "pessoas e nada diz sobre esse grupo."
    ),
    notes.FEW_OBSERVED_VALUES: (
        "A imputação de {columns:and} baseia-se em poucos valores observados para o número de preditores."
    ),
    notes.CHAINS_NOT_SETTLED: "Os valores imputados de {columns:and} não haviam se estabilizado na última iteração.",
    notes.DESIGN_NOT_IMPUTED: (
        "A imputação deixou de fora {columns:and} do plano amostral, cujos grupos são muito numerosos ou pequenos."
    ),
    notes.NOTHING_IMPUTED: "Nenhuma coluna desta análise foi imputada, e ela é de casos completos.",
    notes.ABSENT_FROM_SOME: "Sem resultado combinado: este nível ou grupo não tem ninguém em algumas das imputações.",
    notes.NOT_ESTIMATED_IN_SOME: (
        "Sem resultado combinado: em algumas imputações a estimativa é zero, infinita ou indefinida."
    ),
    notes.NO_ERROR_IN_SOME: "Sem intervalo: em algumas imputações a estimativa não tem erro-padrão para combinar.",
    notes.NOT_TESTED_IN_SOME: "Sem valor de p combinado: algumas imputações não fornecem o teste.",
    notes.NO_POOLED_LIKELIHOOD: (
        "Um modelo combinado entre imputações não tem verossimilhança e, portanto, nem deviance nem AIC."
    ),
    notes.WALD_ON_LITTLE: (
        "Os limites combinados são de Wald, e podem ser imprecisos com contagens tão extremas quanto estas."
    ),
    notes.FEW_IMPUTATIONS: (
        "O erro de simulação supera um décimo do erro-padrão; cerca de {count:,} imputações bastariam."
    ),
    notes.LEFT_OUT_OF_IMPUTATION: (
        "A imputação não incluiu {columns:and}, e as estimativas podem estar enviesadas em direção ao efeito nulo."
    ),
    notes.INTERACTION_NOT_IMPUTED: (
        "A imputação não incluiu a interação {terms:and}, e as diferenças entre os grupos podem estar subestimadas."
    ),
    notes.CLUSTERS_NOT_IMPUTED: (
        "A imputação ignorou os conglomerados, e os limites podem ser estreitos ou largos demais."
    ),
    notes.FEW_EFFECTIVE_CLUSTERS: (
        "Poucos conglomerados: considerando seus tamanhos, o resultado depende de menos de 20 "
        "conglomerados, e os erros robustos podem ser pequenos demais."
    ),
    notes.VERY_FEW_CLUSTERS: (
        "Pouquíssimos conglomerados: há menos de 4 graus de liberdade, e os limites e valores de p são apenas "
        "aproximados."
    ),
    notes.UNEQUAL_CLUSTERS: (
        "Os tamanhos dos conglomerados são muito desiguais, e os limites podem ser um pouco estreitos demais."
    ),
    notes.INDEPENDENCE_INSTEAD: (
        "A correlação de trabalho estimada não era positiva definida aqui, e usou-se a independência em seu lugar."
    ),
    notes.WITHIN_ONE_CLUSTER: (
        "Sem intervalo: um nível comparado está em um só conglomerado, ou nada varia entre os conglomerados."
    ),
    notes.NO_GEE_LIKELIHOOD: (
        "As equações de estimação generalizadas não têm verossimilhança e, portanto, nem deviance nem AIC."
    ),
    notes.FEW_CLUSTERS: "Os erros robustos são pequenos demais com poucos conglomerados; há {count:,}.",
    notes.PEOPLE_SKIPPED: "Pessoas nesses estratos: {count:,}.",
    notes.MOST_SKIPPED: (
        "A maior parte dos dados, {percent:.0f}%, está em estratos ignorados; esta linha depende do restante."
    ),
    notes.EMPTY_ROWS: (
        "Linhas vazias em todas as colunas, que podem não ser pessoas, mas contam como faltantes: {count:,}."
    ),
    notes.RECORDS_UNGROUPED: "Registros sem grupo por falta de {columns:or}: {count:,}.",
    notes.RECORDS_LEFT_OUT: "Registros excluídos porque o desfecho é {levels:or}: {count:,}.",
    notes.NO_ORDER: "Sem teste de tendência: os níveis de {column:name} não têm ordem.",
    notes.NEEDS_PREVALENCE: (
        "Não estimável: casos e controles foram amostrados à parte; é preciso informar a prevalência."
    ),
    notes.NO_BASELINE: "Não estimável: ninguém está no nível de referência de {terms:and}.",
    notes.EVENTS_WITHOUT_TIME: (
        "Eventos sem pessoa-tempo não têm contagem ajustada e ficam fora da avaliação do ajuste."
    ),
    notes.FEW_NONEVENTS: "Sem valor de p: com menos não eventos do que padrões, a estatística fica longe do χ².",
    notes.PENALIZED_INSTEAD: (
        "Sob separação o limite usual não mantém o nível, e o limite finito e o valor de p vêm da verossimilhança "
        "perfilada penalizada de Firth."
    ),
    notes.VARIANCE_ADDED: (
        "Um nível comparado tem pessoas ou conglomerados de menos para mostrar sua variância; a do modelo é "
        "somada à robusta."
    ),
    notes.SCORE_FOR_NARROW: "Uma casela nula torna o intervalo usual estreito demais; usa-se o método de escore.",
    notes.READ_AS_COUNTS: (
        "O desfecho é somado como contagem de eventos; se seus números são códigos, isso está errado."
    ),
    notes.OVERDISPERSED_RATES: (
        "Superdispersão: as contagens das linhas variam {ratio:,.1f} vezes o esperado para Poisson, e os "
        "limites podem ser estreitos demais."
    ),
    notes.ONE_OUTCOME_LEVEL: "Não estimável: todos estão no mesmo nível do desfecho.",
    notes.ONE_POSITION: "Não estimável: todos têm a mesma posição, e não há como ordená-los.",
    notes.NO_FINITE_GRADIENT: (
        "Não estimável: os eventos estão todos em um extremo dos postos, e as demais pessoas no outro."
    ),
    notes.NEGATIVE_OUTCOME: "Não estimável: este índice exige um desfecho que nunca seja negativo.",
    notes.END_NOT_POSITIVE: "Não estimável: a reta ajustada não fica acima de 0 nos dois extremos dos postos.",
    notes.NO_NONEVENTS: "Não estimável: ninguém está no nível do desfecho com o qual os outros são comparados.",
    notes.NO_CUTS_TO_COMPARE: (
        "Sem teste: menos de dois pontos de corte têm razão de chances finita, ou há poucas pessoas ou conglomerados "
        "para compará-los."
    ),
    notes.POISSON_INSTEAD: (
        "As contagens não variam mais do que o esperado para Poisson; logo, α é 0 e este é o ajuste de Poisson."
    ),
    notes.EMPTY_OUTCOME_LEVELS: (
        "Alguns níveis do desfecho não têm ninguém aqui; logo, o modelo é dos demais."
    ),
    notes.TERMS_SKIPPED: (
        "O teste de todos os termos deixa de fora {terms:and}, por falta de razões de chances finitas em dois "
        "pontos de corte."
    ),
    notes.CUTS_SKIPPED: (
        "O teste exclui os pontos de corte em que uma razão de chances é zero, infinita ou desconhecida."
    ),
    notes.FEW_AT_CUT: (
        "Um nível tem menos de 5 pessoas de um lado de um ponto de corte, e o teste pode ser impreciso."
    ),
    notes.FEW_CLUSTERS_AT_CUTS: (
        "Poucos conglomerados: há menos de 10 graus de liberdade para comparar os pontos de corte, e o teste é apenas "
        "aproximado."
    ),
    notes.UNEQUAL_DISPERSION: (
        "Dispersão desigual: as contagens por trás deste termo variam mais do que o único α do modelo "
        "admite, e os limites podem ser estreitos demais."
    ),
    notes.FEW_COUNTS: (
        "Poucas linhas: α é estimado com menos de 10 por coeficiente, e os limites podem ser estreitos demais."
    ),
    notes.OVERDISPERSED_RISKS: (
        "Superdispersão: as contagens das linhas variam {ratio:,.1f} vezes o esperado para a binomial e, "
        "se as linhas são conglomerados, os limites podem ser estreitos demais."
    ),
    notes.NOT_ADJUSTED: "Sem ajuste, pois esta exposição é a única coluna de ajuste.",
    notes.STANDARD_HOLDS_DATA: "O padrão contém todas estas linhas, e o esperado é tomado como conhecido.",
    notes.FEW_CLUSTERS_IN_LEVEL: (
        "Poucos conglomerados: um nível comparado está em apenas {count:,}, e os erros robustos podem ser "
        "pequenos demais."
    ),
    notes.FEW_ROWS_IN_LEVEL: (
        "Poucas linhas: um nível comparado tem apenas {count:,}, e os erros robustos podem ser pequenos demais."
    ),
    notes.FEW_IN_LEVEL: (
        "Poucos eventos ou pessoas: um nível comparado tem contagem menor que 5, e os limites e o valor de p "
        "podem ser inexatos."
    ),
    notes.FEW_IN_TERM: "Um nível do termo tem contagem menor que 5, e o teste do termo inteiro pode ser inexato.",
    notes.OUT_OF_RANGE: "A razão por 1 é extrema demais para ser representada; mude a escala do termo.",
    notes.FEW_FOR_ROBUST_CURVE: (
        "Com erros robustos e tão poucos eventos, os testes da curva inteira dão valores de p pequenos demais."
    ),
    notes.BARE_TAIL: (
        "Em um extremo da exposição ninguém tem o evento, ou todos têm, e as estimativas que envolvem esse extremo "
        "dependem só da forma da curva."
    ),
    notes.FEW_PER_COEFFICIENT: (
        "Poucos eventos ou pessoas: há menos de 5 por coeficiente, e os limites e o valor de p podem ser "
        "inexatos."
    ),
    notes.SMALL_GROUP: "Um grupo tem menos de 5 valores de {column:name}, e seu teste pode ser inexato.",
    notes.POISSON_FOR_RISKS: (
        "A verossimilhança de Poisson superestima a variância de riscos; os limites são conservadores."
    ),
    notes.SAMPLED_CASES: (
        "Casos e controles foram amostrados à parte; esta é a proporção de casos na amostra, não um risco."
    ),
    notes.STANDARD_AS_KNOWN: "O padrão é uma amostra cujo erro é ignorado; os limites são estreitos demais.",
    notes.LEVEL_PAIRS: ("Cada nível é comparado à referência só com as pessoas de ambos."),
    notes.RAISES_WITHOUT_WEIGHT: (
        "Uma razão infinita não tem peso na média combinada, embora seus eventos elevem a estimativa "
        "combinada."
    ),
    notes.IGNORES_CLUSTERS: "O teste ignora os conglomerados.",
    notes.SELECTED: (
        "Os termos foram selecionados com estes dados, e os valores de p e limites exageram a evidência."
    ),
    notes.DEFAULT_RATIO: (
        "A fração populacional vem da razão bruta ou de Mantel–Haenszel, qualquer que seja o método."
    ),
    notes.ZERO_DENOMINATOR: "Sem intervalo: o numerador ou o denominador é zero.",
    notes.REFERENCE: "Referência.",
    notes.UNEQUAL_TIME_RATIOS: (
        "A razão entre os tempos de não expostos e de expostos varia mais de duas vezes, mas o teste a "
        "supõe semelhante."
    ),
    notes.WEIGHTLESS_STRATA: "Estratos sem eventos no grupo que tem mais eventos não têm peso neste teste.",
    notes.TIME_HAS_NO_TEST: "Pessoa-tempo não é contagem, e sua associação com a exposição não tem teste.",
    notes.BUILT_IN_STANDARDS[
        "who"
    ]: "O padrão é a população mundial da OMS (2000–2025), nas idades {ages:and}.",
    notes.BUILT_IN_STANDARDS["segi"]: (
        "O padrão é a população mundial de Segi, modificada por Doll, nas idades {ages:and}."
    ),
    notes.BUILT_IN_STANDARDS[
        "european"
    ]: "O padrão é a população padrão europeia de 2013, nas idades {ages:and}.",
    notes.BUILT_IN_STANDARDS[
        "us2000"
    ]: "O padrão é a população padrão dos EUA de 2000, nas idades {ages:and}.",
    notes.STANDARDIZED_FIRST: "Os valores comparados são padronizados pelo método direto.",
    notes.LEVEL_LACKS_STRATA: (
        "Não estimável: estratos do padrão que faltam em um dos dois grupos de exposição: {count:,}."
    ),
    notes.IMPLAUSIBLE_SMR: "A RMP está tão longe de 1 que o padrão e os dados podem estar em unidades diferentes.",
    notes.PART_OF_BAND: (
        "Os dados têm apenas parte das idades {ages:and}, que recebe o peso de toda a faixa no padrão."
    ),
    notes.STANDARD_TRUNCATED: "O padrão foi restrito aos estratos dos dados, excluindo {levels:and}.",
    notes.SMALL_EXPECTED: (
        "Uma frequência esperada é menor que 5, e o valor de p assintótico pode ser impreciso."
    ),
    notes.SMALL_COUNT: (
        "Uma frequência é menor que 5, e os limites e o valor de p assintóticos podem ser imprecisos."
    ),
    notes.SMALL_EXPECTED_HOMOGENEITY: (
        "Uma frequência esperada em um estrato é menor que 5, e o teste de homogeneidade pode ser impreciso."
    ),
    notes.NO_RESIDUAL_VARIANCE: "Sem intervalo: o desfecho não varia em torno dos valores ajustados.",
    notes.ONE_UNIT: "Sem intervalo: uma só pessoa ou conglomerado não mostra quanto o desfecho varia.",
    notes.TOO_FEW_CLUSTERS: "Sem intervalo: menos de 5 conglomerados não mostram quanto eles variam.",
    notes.TOO_FEW_TO_RANK: (
        "Sem intervalo: menos de 5 pessoas, eventos ou não eventos não mostram quanto um índice varia."
    ),
    notes.EVENTS_AT_ONE_END: (
        "Sem intervalo: os eventos estão todos em um extremo dos postos, e as demais pessoas no outro."
    ),
    notes.ONE_WEIGHT: "Sem intervalo: quase todo o peso de um grupo está em uma só pessoa.",
    notes.ALL_PREDICTED: (
        "Sem intervalo: o modelo do desfecho prevê perfeitamente um grupo inteiro, e o efeito fica indeterminado."
    ),
    notes.NO_OVERLAP: (
        "Não estimável: os níveis de exposição não se sobrepõem nas covariáveis, ou numa parte de que o "
        "modelo precisa."
    ),
    notes.MOSTLY_EXTRAPOLATED: (
        "Sem intervalo: a maior parte da estimativa é extrapolação do modelo para pessoas sem semelhantes."
    ),
    notes.RISK_OUT_OF_RANGE: (
        "Sem intervalo: um risco ajustado está fora de 0 a 1, como pode ocorrer com pesos extremos."
    ),
    notes.NO_SPREAD: "Sem diferença padronizada: a covariável não varia, ou um grupo tem uma só pessoa.",
    notes.E_VALUE_NEEDS_RARE: (
        "Sem valor E para razões de chances ou de hazards, sem saber se o desfecho é raro."
    ),
    notes.E_VALUE_RARE: "O valor E supõe um desfecho raro.",
    notes.E_VALUE_COMMON: "O valor E supõe um desfecho comum e vem de uma razão de riscos aproximada.",
    notes.BLANK_ARM: "Um nível não tem eventos ou só tem eventos, e sua variância vem do limite de Wilson.",
    notes.NO_COUNTERPARTS: (
        "Sem sobreposição: até {percent:.0f}% da população-alvo têm covariáveis que ninguém tem num nível "
        "comparado, e os dados nada dizem sobre essas pessoas."
    ),
    notes.POOR_OVERLAP: (
        "Pouca sobreposição: {percent:.0f}% da população-alvo têm covariáveis muito raras num nível comparado; a "
        "estimativa depende do modelo e os limites podem ser estreitos demais."
    ),
    notes.EXTREME_WEIGHTS: (
        "Pesos extremos: o maior é {ratio:,.0f} vezes a média do seu grupo, e os limites podem ser estreitos "
        "demais."
    ),
    notes.SEPARATED_OUTCOME_MODEL: (
        "Separação: o modelo do desfecho dá a algumas pessoas risco exatamente 0 ou 1, e os limites podem ser"
        " estreitos demais."
    ),
    notes.FEW_RANKED_PEOPLE: "Poucas pessoas: menos de 100 foram ordenadas, e os limites podem ser estreitos demais.",
    notes.FEW_RANKED_EVENTS: (
        "Poucos eventos: menos de 20 pessoas têm o evento, ou não o têm, e os limites podem ser estreitos demais."
    ),
    notes.FEW_RANKED_CLUSTERS: "Os postos vêm de menos de 20 conglomerados, e os limites podem ser estreitos demais.",
    notes.FEW_MEASURED: (
        "Poucas pessoas: um nível comparado tem menos de 20, e os limites podem ser estreitos demais."
    ),
    notes.STILL_UNBALANCED: "A diferença padronizada passa de 0,1 após a ponderação.",
    notes.DIFFERENCE_OF_DIFFERENCES: (
        "A estimativa de uma interação é uma diferença de diferenças, e seus efeitos principais valem com o "
        "outro fator em 0 ou na referência."
    ),
    notes.NO_FOLLOW_UP: "Registros excluídos por terminarem quando começam: {count:,}.",
    notes.EVENTS_WITHOUT_FOLLOW_UP: "Eventos nesses registros: {count:,}.",
    notes.BEFORE_FOLLOW_UP: "Não estimável: ninguém está ainda em seguimento neste tempo.",
    notes.AFTER_FOLLOW_UP: "Não estimável: este tempo é posterior ao último seguimento.",
    notes.MEDIAN_NOT_REACHED: "Não atingido: a curva não chega a 50% durante o seguimento.",
    notes.LIMIT_NOT_REACHED: "NA: o limite superior não é atingido durante o seguimento.",
    notes.MEDIAN_WITHOUT_LIMITS: (
        "Sem intervalo: a curva termina em um só degrau, antes que seus limites cheguem a 50%."
    ),
    notes.FOLLOW_UP_WITH_ENTRY: "Não estimável: com entrada tardia, a escala de tempo não é o tempo de seguimento.",
    notes.NO_LIMITS_AT_EDGE: "Sem intervalo: uma curva em 0% ou 100% não tem erro padrão.",
    notes.NO_SPREAD_IN_TIME: "Sem intervalo: uma curva não tem eventos antes deste tempo, ou tem todos de uma vez.",
    notes.NEVER_TOGETHER: "Sem teste: em nenhum tempo de evento há dois níveis sob risco juntos, com alguém poupado.",
    notes.CONSTANT_AT_RISK: "Não estimável: o termo não difere entre pessoas que estão sob risco ao mesmo tempo.",
    notes.NO_CHANGE_TO_TEST: "Sem teste: o termo não tem estimativa finita, ou só informa em um tempo de evento.",
    notes.EXACT_AT_EDGE: (
        "Uma curva em 0% ou 100% não tem erro padrão; por isso os limites são exatos, sobre seu tamanho "
        "efetivo."
    ),
    notes.SCORE_AT_EDGE: (
        "Uma curva em 0% ou 100% não tem erro padrão; por isso usa-se o método escore sobre os tamanhos "
        "efetivos."
    ),
    notes.FEW_AT_RISK: "Poucas pessoas: menos de 10 estão sob risco neste tempo, e os limites podem ser imprecisos.",
    notes.FEW_AT_RISK_EARLIER: (
        "Um evento anterior teve menos de 10 pessoas sob risco, o que torna a curva instável daí em diante; "
        "considere um início mais tardio."
    ),
    notes.FEW_EVENTS_BY_THEN: "Poucos eventos: há menos de 5 até este tempo, e os limites podem ser imprecisos.",
    notes.GAP_IN_FOLLOW_UP: (
        "Ninguém está sob risco em parte do tempo anterior, e a curva supõe que não houve eventos nesse "
        "intervalo."
    ),
    notes.LATE_START: (
        "O seguimento conta a partir do tempo {time:.4g}; a estimativa vale para quem chega a ele sem eventos."
    ),
    notes.CAUSE_SPECIFIC: (
        "Eventos competitivos contam como censura; comparam-se taxas de falha de causa específica, e não "
        "riscos."
    ),
    notes.FOLLOW_UP_NOT_REACHED: "Não atingido: há poucas censuras para que a curva reversa chegue a 50%.",
    notes.COLLAPSED: (
        "Sem intervalo: a curva caiu a 0 com os poucos que entraram primeiro e ignora os demais; comece mais "
        "tarde."
    ),
    notes.HEAVY_EARLY_WEIGHT: (
        "Um evento competitivo precoce, entre poucos sob risco, vale depois por mais de 20 pessoas; considere"
        " um início mais tardio."
    ),
    notes.WEIGHTLESS: "Pessoas de toda a base excluídas por terem peso amostral 0: {count:,}.",
    notes.NO_DESIGN_DOF: (
        "Sem intervalo: estas pessoas estão em poucos conglomerados da amostra, o que não deixa graus de "
        "liberdade."
    ),
    notes.NO_DESIGN_VARIANCE: "Sem intervalo: os conglomerados da amostra não mostram variação nesta estimativa.",
    notes.TOO_THIN_FOR_DESIGN: (
        "Sem intervalo: um nível está todo em um conglomerado, ou não tem estimativa finita em alguma "
        "réplica."
    ),
    notes.NO_DESIGN_TEST: "Sem teste: a amostra tem aqui poucos conglomerados para mostrar como variam.",
    notes.NO_LIKELIHOOD: "Uma amostra complexa não tem verossimilhança verdadeira, nem, portanto, desvio ou AIC.",
    notes.KORN_GRAUBARD_INSTEAD: "Em 0% ou 100% não há erro padrão; por isso os limites são os de Korn e Graubard.",
    notes.SCORE_FOR_SURVEY: (
        "Um nível em 0% ou 100% não tem erro padrão; por isso usa-se o método escore sobre os tamanhos "
        "efetivos."
    ),
    notes.UNRELIABLE: (
        "Não confiável pelos padrões do NCHS: o tamanho efetivo é menor que 30, ou o intervalo é amplo "
        "demais."
    ),
    notes.FEW_DESIGN_DOF: (
        "Há menos de 8 graus de liberdade do plano amostral, caso em que os padrões do NCHS pedem revisão."
    ),
    notes.FEW_IN_STRATUM: "Um estrato do padrão tem aqui menos de 5 pessoas, e os limites podem ser estreitos demais.",
    notes.NO_INTERACTION_TEST: "Sem teste de interação: são precisos dois subgrupos com estimativas e limites finitos.",
    notes.NO_AREA_VARIANCE: (
        "Sem intervalo: o erro padrão é zero ou desconhecido, como com um marcador perfeito ou constante, ou "
        "menos de 3 casos ou não casos."
    ),
    notes.CONSTANT_IN_SUBGROUP: "Sem ajuste por {columns:and}, que não varia no subgrupo.",
    notes.SUBGROUPS_SKIPPED: "O teste de interação não inclui os subgrupos sem informação.",
    notes.FEW_CLUSTERS_IN_INTERACTION: (
        "Há subgrupos com poucos conglomerados, e o valor-p da interação pode ser pequeno demais."
    ),
    notes.THIN_INTERACTION: "Há contagens menores que 5, e o teste de interação pode ser impreciso.",
    notes.STRAY_DATE: (
        "Esta data está longe das demais e pode ter erro de digitação; os períodos vazios entre elas foram "
        "omitidos."
    ),
    notes.AREA_UNDER_HALF: ("A área é menor que 0,5, como se valores {direction} indicassem doença."),
    notes.FEW_FOR_AREA: (
        "Poucas pessoas: há menos de 20 casos ou de 20 não casos, e os limites podem ser estreitos demais."
    ),
    notes.SMALL_PLAN: "Uma frequência esperada é menor que 5, e a fórmula pode errar o poder.",
    notes.MARGIN_TOO_WIDE: "A margem alcança 0% ou 100%, e o estudo não distinguiria esta prevalência desse extremo.",
    notes.NOT_COMPARABLE_IN_SURVEY: (
        "Sem teste para {column:name}: não varia, ou um grupo está em poucos conglomerados da amostra."
    ),
    notes.NO_PATTERNS: "Sem deviance: há padrões de covariáveis demais.",
    notes.BINNED_RANKS: "O teste de postos de {column:name} é aproximado, com valores em faixas estreitas.",
    notes.INTERACTION_LACKS_ERROR: (
        "Sem teste de interação: a estimativa de um subgrupo não tem erro padrão, como quando é zero ou "
        "infinita."
    ),
    notes.INTERACTION_LACKS_CLUSTERS: (
        "Sem teste de interação: há poucos conglomerados para comparar tantos subgrupos."
    ),
    notes.INTERACTION_ALL_EXTREME: (
        "Sem teste de interação: as estimativas de todos os subgrupos são zero, ou todas são infinitas."
    ),
    notes.REDUNDANT_COLUMNS: (
        "Não estimável: as colunas de {terms:and} somam uma constante e não têm efeitos separados. Testes e "
        "contrastes do termo continuam válidos."
    ),
    notes.FEW_CLUSTERS_IN_REPLICATES: (
        "Poucos conglomerados: os pesos replicados mostram um nível comparado em poucos deles, e seus erros "
        "podem ser pequenos demais."
    ),
    notes.UNEQUAL_VARIANCES: (
        "Variâncias desiguais: a dispersão do desfecho muda com este termo, e os limites e o valor de p "
        "podem ser imprecisos."
    ),
    notes.SD_OF_ROWS: (
        "O DP é calculado sobre as linhas, e uma pessoa com várias linhas conta várias vezes."
    ),
    notes.NO_OWN_VARIANCE: (
        "Sem intervalo: um nível comparado tem uma só pessoa, ou o desfecho não varia em torno dos valores "
        "ajustados."
    ),
    notes.LOWEST_POWER: (
        "Com braços desiguais, o poder depende do risco do evento, de modo que se supõe o risco menos favorável."
    ),
    notes.POWER_OVERSTATED: (
        "A fórmula superestima o poder neste caso: ele está mais próximo de {percent:.0f}%."
    ),
    notes.UNKNOWN_COUNT: ("Desconhecido: falta a contagem deste período."),
    notes.PARTIAL_COUNT: ("Falta uma contagem neste período, de modo que pode haver mais casos."),
    notes.DESIRABLE_EVENT: ("O evento é considerado desejável; mais eventos são, portanto, um benefício."),
    notes.ADVERSE_EVENT: ("O evento é considerado adverso, e mais eventos são um dano."),
    notes.OWN_STANDARDS: (
        "A composição dos estratos do padrão difere por {columns:and}; por isso, grupos com padrões "
        "diferentes não podem ser comparados."
    ),
    notes.OUTCOME_UNITS["days"]: "O desfecho é uma duração, em dias.",
    notes.OUTCOME_UNITS["hours"]: "O desfecho é uma duração, em horas.",
    notes.OUTCOME_UNITS["minutes"]: "O desfecho é uma duração, em minutos.",
    notes.OUTCOME_UNITS["seconds"]: "O desfecho é uma duração, em segundos.",
}

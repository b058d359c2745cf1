"""A few names in a code page, of which nothing in the file tells."""

import pytest

from tests.instances.formats.files import problem

NAMES = {
    "cp1251": "Вал|Ось,Гайка|Сборка,Покраска|Шестерня|СВАРКА,РЕЗКА|Заказ №1|Корпус А|резка|Різання,Збірка",
    "gbk": "轴|焊接|车削,铣削|装配,检验,包装|齿轮A,齿轮B|订单1|喷漆（红色）|下料,钻孔,打磨,热处理,入库",
    "cp1252": "Müller|Größe,Maß|Crème brûlée|OPERAÇÃO|Æble,Øl|à faire|Å,Ö|Año",
    "cp1253": "Συναρμολόγηση κινητήρα,Βαφή πλαισίου,Έλεγχος ποιότητας",
    "cp932": "組み立て作業,塗装ライン,品質チェック",
    "cp949": "엔진 조립 작업,차체 도장 공정,품질 검사 단계|차체 도장|절단,용접,조립|김철수,이영희|작업1",
}


@pytest.mark.parametrize(
    ("encoding", "names"),
    [(encoding, each.split(",")) for encoding in NAMES for each in NAMES[encoding].split("|")],
)
def test_names_come_out_whole(encoding, names):
    content = ("job;duration\n" + "".join(f"{name};1\n" for name in names)).encode(encoding)
    assert list(problem(content).tasks.names) == names
